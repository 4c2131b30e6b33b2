package dw

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/cmd/colgen/internal/cli"
	"github.com/colgen/colgen/cmd/colgen/internal/family"
	"github.com/colgen/colgen/cmd/colgen/internal/family/explicit"
	"github.com/colgen/colgen/cmd/colgen/internal/job"
	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/cmd/colgen/internal/solfile"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/decomp/dw"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/modelfile"
	"github.com/colgen/colgen/pricing"
)

// A command is colgen dw. Its answer is that of colgen lp, and holds for the model whatever the blocks were,
// so the structure is no part of the instance.
type command struct {
	explicit.Family
	decPath string

	structure *dw.Structure
	layout    *dw.Layout
	detected  bool
	solution  *dw.Solution
}

var _ family.Pricer[*master.Model] = (*command)(nil)

// New returns the family, with its flags at the defaults.
func New() family.Solver { return family.Of(new(command)) }

func (f *command) Command() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "dw MODEL [DEC]",
		Short: "Solve a block-structured model by Dantzig-Wolfe decomposition",
		Long: `Solve a linear or mixed-integer model (MPS or CPLEX LP) whose rows fall into blocks, with a few that link them.

DEC names the rows of each block, in GCG's .dec format. Without it the blocks are detected, and a model with no useful
structure is solved directly. The answer is in the model's own variables and rows, as that of colgen lp is.`,
		Example: `  colgen dw model.lp model.dec
  colgen dw model.mps.gz --write-dec found.dec --plot blocks.png`,
		Args: cli.Files(1, 2),
	}
	cli.OutputFlag(cmd, &f.decPath, "write-dec", "write the blocks to `FILE`, in the .dec format")
	return cmd
}

func (f *command) Read(j *job.Job) (*master.Model, error) {
	m, err := f.Family.Read(j)
	if err != nil {
		return nil, err
	}
	if f.detected = len(j.Inputs) == 1; f.detected {
		f.structure, err = dw.Detect(m)
	} else {
		var warnings []string
		f.structure, warnings, err = dw.ReadDec(j.Inputs[1].Reader, j.Inputs[1].Name, m)
		j.Warn(warnings...)
	}
	if err != nil {
		return nil, err
	}
	f.layout, err = f.structure.Layout(m)
	return m, err
}

func (f *command) Oracles(j *job.Job, m *master.Model) ([]pricing.Oracle, error) {
	return dw.Oracles(m, f.structure, &decomp.Settings{Relax: j.Relax})
}

func (f *command) Solve(ctx context.Context, j *job.Job, m *master.Model, s *decomp.Settings) (a *explicit.Answer, err error) {
	if err := j.Write(f.decPath, func(w io.Writer) error { return dw.WriteDec(w, m, f.structure) }); err != nil {
		return nil, err
	}
	if j.JSON && f.detected && !j.Quiet {
		report.Message(j.Stderr, f.describe())
	}
	if f.solution, err = dw.Solve(ctx, m, f.structure, s); err != nil {
		return nil, err
	}
	sol := f.solution
	a = &explicit.Answer{Summary: sol.Summary, Values: sol.Values, Duals: sol.Duals, Farkas: sol.Farkas, Ray: sol.Ray, Integer: !sol.Relaxed}
	if a.Integer && sol.Duals != nil {
		a.RootBound = solfile.OrNull(sol.DualBound)
	}
	a.Complete(m)
	return a, nil
}

func (*command) Warm(_ *job.Job, m *master.Model, earlier *explicit.Answer, s *decomp.Settings) {
	earlier.Prime(m, s)
}

func (f *command) Report(r *report.Report, m *master.Model, a *explicit.Answer) {
	r.Headline("objective")
	r.Linef("  %s, %s", report.Count(len(m.Vars), "variable"), report.Count(len(m.Rows), "row"))
	r.Linef("  %s", f.describe())
	if distinct := f.solution.DistinctBlocks; distinct > 0 && distinct < len(f.structure.Blocks) {
		r.Linef("  identical blocks are priced once, which leaves %s", report.Num(float64(distinct)))
	}
	if root := f.solution.RootBound; a.Integer && a.Status != master.Infeasible && !math.IsInf(root, 0) {
		r.Linef("  bound before branching %s", report.Num(root))
	}
	if f.solution.CompactAhead {
		r.Linef("  branch and cut on the whole model did better than the decomposition; colgen lp gives it all the time")
	}
	a.Describe(r, m)
}

// describe says what the structure is.
func (f *command) describe() string {
	if len(f.structure.Blocks) == 0 {
		if f.detected {
			return "no useful block structure was found, so the model is solved directly"
		}
		return "there are no blocks, so the model is solved directly"
	}
	var sizes []int
	for _, b := range f.structure.Blocks {
		sizes = append(sizes, len(b.Rows))
	}
	rows := report.Count(slices.Max(sizes), "row")
	if least := slices.Min(sizes); least < slices.Max(sizes) {
		rows = report.Num(float64(least)) + " to " + rows
	}
	placed := func(places []int, place int) (n int) {
		for _, p := range places {
			if p == place {
				n++
			}
		}
		return n
	}
	line := fmt.Sprintf("%s of %s, and %s", report.Count(len(sizes), "block"), rows, report.Count(placed(f.layout.Rows, dw.InMaster), "linking row"))
	if n := placed(f.layout.Vars, dw.InMaster); n > 0 {
		line += "; " + report.Count(n, "variable") + " in no block"
	}
	if n := placed(f.layout.Vars, dw.Shared); n > 0 {
		line += "; " + report.Count(n, "variable") + " in several blocks"
	}
	if f.detected {
		return "detected " + line
	}
	return line
}

func generator() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "dw",
		Short: "A block-structured model of plants that share resources, in free MPS",
		Example: `  colgen generate dw | colgen dw -
  colgen generate dw --blocks 200 --rows 100 --variables 300 --linking-rows 50 --output plants.mps`,
	}
	var recipe dw.Recipe
	cmd.Flags().IntVar(&recipe.Blocks, "blocks", 10, "the number `N` of blocks")
	cmd.Flags().IntVar(&recipe.Rows, "rows", 20, "the number `N` of rows in each block")
	cmd.Flags().IntVar(&recipe.Vars, "variables", 40, "the number `N` of variables in each block")
	cmd.Flags().IntVar(&recipe.LinkingRows, "linking-rows", 5, "the number `N` of linking rows")
	return family.Generator(cmd, func(w io.Writer, seed uint64) error {
		recipe.Seed = seed
		m, _, err := dw.Generate(recipe)
		if err != nil {
			return cli.Usagef("%v", err)
		}
		_, err = modelfile.Write(w, m, modelfile.FreeMPS)
		return err
	})
}

func (*command) Generators() []*cobra.Command { return []*cobra.Command{generator()} }
