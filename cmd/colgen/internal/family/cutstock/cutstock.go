package cutstock

import (
	"context"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/cmd/colgen/internal/cli"
	"github.com/colgen/colgen/cmd/colgen/internal/family"
	"github.com/colgen/colgen/cmd/colgen/internal/job"
	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/problems/cutstock"
)

// A command is colgen cutstock.
type command struct {
	Stock float64 `json:"stock,omitempty"`
	Kerf  float64 `json:"kerf,omitempty"`

	cmd     *cobra.Command
	earlier *cutstock.Solution // from --warm
}

// patternsShown is the most patterns in a report. A workshop needs them all, so it is generous.
const patternsShown = 200

var _ family.Checker = (*command)(nil)

// New returns the family, with its flags at the defaults.
func New() family.Solver { return family.Of(new(command)) }

func (f *command) Command() *cobra.Command {
	f.cmd = &cobra.Command{
		Use:   "cutstock FILE",
		Short: "Cut ordered lengths from the fewest rolls, bars or boards",
		Long: `Cutstock finds a cutting plan with the fewest rolls of one length, and proves that no plan has fewer.

FILE is a CSV table with the columns length and quantity, or a cutting-stock or bin-packing file of BPPLIB.
Lengths are exact decimals, in any one unit.`,
		Example: `  colgen cutstock orders.csv --stock 2400 --kerf 3
  colgen cutstock orders.csv --stock 6.1 --solution plan.csv --plot plan.pdf`,
		Args: cli.Files(1, 1),
	}
	f.cmd.Flags().Float64Var(&f.Stock, "stock", 0, "the `LENGTH` of a roll; needed for a CSV file")
	f.cmd.Flags().Float64Var(&f.Kerf, "kerf", 0, "the `WIDTH` that a cut between two pieces takes")
	return f.cmd
}

func (f *command) Check(*job.Job) error {
	if f.cmd.Flags().Changed("stock") && !(f.Stock > 0) || math.IsInf(f.Stock, 0) {
		return cli.Usagef("--stock %v must be a positive length", f.Stock)
	}
	if !(f.Kerf >= 0) || math.IsInf(f.Kerf, 0) {
		return cli.Usagef("--kerf %v must be a width of zero or more", f.Kerf)
	}
	return nil
}

func (f *command) Read(j *job.Job) (*cutstock.Instance, error) {
	in, err := job.Parse(j, j.Inputs[0], cutstock.Read)
	if err != nil {
		return nil, err
	}
	if in.Kerf = f.Kerf; f.Stock != 0 {
		in.Stock = f.Stock
	}
	if in.Stock == 0 {
		return nil, cli.Usagef("%s does not say how long the stock is; give it with --stock", j.Inputs[0].Name)
	}
	return in, nil
}

func (*command) Sense(*cutstock.Instance) master.Sense { return master.Minimize }

func (f *command) Warm(_ *job.Job, _ *cutstock.Instance, earlier *cutstock.Solution, _ *decomp.Settings) {
	f.earlier = earlier
}

func (f *command) Solve(ctx context.Context, j *job.Job, in *cutstock.Instance, s *decomp.Settings) (*cutstock.Solution, error) {
	sol, err := cutstock.SolveFrom(ctx, in, f.earlier, s)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", j.Inputs[0].Name, err)
	}
	return sol, nil
}

func (*command) Summary(sol *cutstock.Solution) *decomp.Summary { return &sol.Summary }

func (*command) Report(r *report.Report, in *cutstock.Instance, sol *cutstock.Solution) {
	r.Headline("rolls")
	if len(sol.Patterns) == 0 {
		return
	}
	pieces, length := 0.0, 0.0
	for _, o := range in.Orders {
		pieces += float64(o.Quantity)
		length += float64(o.Quantity) * o.Length
	}
	r.Linef("  pieces %s, %s", report.Num(pieces), describeStock(in))
	r.Linef("  the pieces take %s of the rolls' length", report.Percent(length/(sol.Objective*in.Stock)))
	shown := min(len(sol.Patterns), patternsShown)
	r.FullTable("", []string{"pattern", "rolls", "offcut", "pieces of each roll"}, shown, func(i int) []string {
		p := sol.Patterns[i]
		var cuts []string
		for _, piece := range p.Pieces {
			cuts = append(cuts, fmt.Sprintf("%d x %s", piece.Quantity, report.Exact(piece.Length)))
		}
		return []string{fmt.Sprint(i + 1), report.Num(p.Rolls), report.Exact(p.Offcut), strings.Join(cuts, ", ")}
	})
	if more := len(sol.Patterns) - shown; more > 0 {
		r.Linef("  and %s more; --solution writes them all", report.Num(float64(more)))
	}
}

func describeStock(in *cutstock.Instance) string {
	if in.Kerf == 0 {
		return "stock " + report.Exact(in.Stock)
	}
	return "stock " + report.Exact(in.Stock) + ", kerf " + report.Exact(in.Kerf)
}

func (*command) Table(t *report.CSV, _ *cutstock.Instance, sol *cutstock.Solution) {
	t.Row("pattern", "rolls", "length", "pieces_per_roll", "offcut")
	for i, p := range sol.Patterns {
		for _, piece := range p.Pieces {
			t.Row(fmt.Sprint(i+1), report.Exact(p.Rolls), report.Exact(piece.Length), fmt.Sprint(piece.Quantity), report.Exact(p.Offcut))
		}
	}
}

func (*command) Verify(j *job.Job, in *cutstock.Instance, sol *cutstock.Solution) (*master.Report, error) {
	if err := j.CheckRelaxed(sol.Relaxed); err != nil {
		return nil, err
	}
	return cutstock.Verify(in, sol)
}

func generator() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "cutstock",
		Short:   "Orders to cut, in BPPLIB's form",
		Example: "  colgen generate cutstock --orders 50 | colgen cutstock -",
	}
	orders := cmd.Flags().Int("orders", 20, "the number `N` of orders")
	stock := cmd.Flags().Int("stock", 1000, "the `LENGTH` of a roll")
	most := cmd.Flags().Int("quantity", 20, "the most pieces `N` in an order")
	return family.Generator(cmd, func(w io.Writer, seed uint64) error {
		in, err := cutstock.Generate(cutstock.Recipe{Seed: seed, Orders: *orders, Stock: *stock, MaxQuantity: *most})
		if err != nil {
			return cli.Usagef("%v", err)
		}
		return cutstock.Write(w, in)
	})
}

func (*command) Generators() []*cobra.Command { return []*cobra.Command{generator()} }
