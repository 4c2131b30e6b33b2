package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/decomp/dw"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/modelfile"
	"github.com/colgen/colgen/pricing"
)

// dwFamily is colgen dw. Its answer is that of colgen lp, and holds for the model whatever the blocks were,
// so the structure is no part of the instance.
type dwFamily struct {
	lp      lpFamily
	decPath string

	structure *dw.Structure
	layout    *dw.Layout
	detected  bool
	solution  *dw.Solution
}

func (f *dwFamily) command() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "dw MODEL [DEC]",
		Short: "Solve a block-structured model by Dantzig-Wolfe decomposition",
		Long: `Solve a linear or mixed-integer model (MPS or CPLEX LP) whose rows fall into blocks, with a few that link them.

DEC names the rows of each block, in GCG's .dec format. Without it the blocks are detected, and a model with no useful
structure is solved directly. The answer is in the model's own variables and rows, as that of colgen lp is.`,
		Example: `  colgen dw model.lp model.dec
  colgen dw model.mps.gz --write-dec found.dec --plot blocks.png`,
		Args: files(1, 2),
	}
	outputFlag(cmd, &f.decPath, "write-dec", "write the blocks to `FILE`, in the .dec format")
	return cmd
}

func (f *dwFamily) read(j *job) (*master.Model, error) {
	m, err := j.readModel(j.inputs[0])
	if err != nil {
		return nil, err
	}
	if f.detected = len(j.inputs) == 1; f.detected {
		f.structure, err = dw.Detect(m)
	} else {
		var warnings []string
		f.structure, warnings, err = dw.ReadDec(j.inputs[1].reader, j.inputs[1].name, m)
		j.warn(warnings...)
	}
	if err != nil {
		return nil, err
	}
	f.layout, err = f.structure.Layout(m)
	return m, err
}

func (*dwFamily) sense(m *master.Model) master.Sense { return m.Sense }

func (*dwFamily) model(m *master.Model) (*master.Model, error) { return m, nil }

func (*dwFamily) summary(a *lpAnswer) *decomp.Summary { return &a.Summary }

func (f *dwFamily) oracles(j *job, m *master.Model) ([]pricing.Oracle, error) {
	return dw.Oracles(m, f.structure, &decomp.Settings{Relax: j.relax})
}

func (f *dwFamily) solve(ctx context.Context, j *job, m *master.Model, s *decomp.Settings) (a *lpAnswer, err error) {
	if err := j.write(f.decPath, func(w io.Writer) error { return dw.WriteDec(w, m, f.structure) }); err != nil {
		return nil, err
	}
	if j.json && f.detected && !j.quiet {
		printMessage(j.stderr, f.describe())
	}
	if f.solution, err = dw.Solve(ctx, m, f.structure, s); err != nil {
		return nil, err
	}
	sol := f.solution
	a = &lpAnswer{Summary: sol.Summary, Values: sol.Values, Duals: sol.Duals, Farkas: sol.Farkas, Ray: sol.Ray, integer: !sol.Relaxed}
	if a.integer && sol.Duals != nil {
		a.RootBound = orNull(sol.DualBound)
	}
	a.complete(m)
	return a, nil
}

func (*dwFamily) warm(_ *job, m *master.Model, earlier *lpAnswer, s *decomp.Settings) {
	earlier.prime(m, s)
}

func (f *dwFamily) report(r *report, m *master.Model, a *lpAnswer) {
	r.headline("objective")
	r.linef("  %s, %s", count(len(m.Vars), "variable"), count(len(m.Rows), "row"))
	r.linef("  %s", f.describe())
	if distinct := f.solution.DistinctBlocks; distinct > 0 && distinct < len(f.structure.Blocks) {
		r.linef("  identical blocks are priced once, which leaves %s", num(float64(distinct)))
	}
	if root := f.solution.RootBound; a.integer && a.Status != master.Infeasible && !math.IsInf(root, 0) {
		r.linef("  bound before branching %s", num(root))
	}
	a.describe(r, m)
}

// describe says what the structure is.
func (f *dwFamily) describe() string {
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
	rows := count(slices.Max(sizes), "row")
	if least := slices.Min(sizes); least < slices.Max(sizes) {
		rows = num(float64(least)) + " to " + rows
	}
	placed := func(places []int, place int) (n int) {
		for _, p := range places {
			if p == place {
				n++
			}
		}
		return n
	}
	line := fmt.Sprintf("%s of %s, and %s", count(len(sizes), "block"), rows, count(placed(f.layout.Rows, dw.InMaster), "linking row"))
	if n := placed(f.layout.Vars, dw.InMaster); n > 0 {
		line += "; " + count(n, "variable") + " in no block"
	}
	if n := placed(f.layout.Vars, dw.Shared); n > 0 {
		line += "; " + count(n, "variable") + " in several blocks"
	}
	if f.detected {
		return "detected " + line
	}
	return line
}

func (f *dwFamily) table(t *table, m *master.Model, a *lpAnswer) { f.lp.table(t, m, a) }

func (f *dwFamily) verify(j *job, m *master.Model, a *lpAnswer) (*master.Report, error) {
	return f.lp.verify(j, m, a)
}

func generateDW() *cobra.Command {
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
	return generator(cmd, func(w io.Writer, seed uint64) error {
		recipe.Seed = seed
		m, _, err := dw.Generate(recipe)
		if err != nil {
			return usagef("%v", err)
		}
		_, err = modelfile.Write(w, m, modelfile.FreeMPS)
		return err
	})
}
