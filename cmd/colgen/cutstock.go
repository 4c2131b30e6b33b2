package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/problems/cutstock"
)

type cutstockFamily struct {
	Stock float64 `json:"stock,omitempty"`
	Kerf  float64 `json:"kerf,omitempty"`

	cmd     *cobra.Command
	earlier *cutstock.Solution // from --warm
}

// cutstockPatternsShown is the most patterns in a report. A workshop needs them all, so it is generous.
const cutstockPatternsShown = 200

func (f *cutstockFamily) command() *cobra.Command {
	f.cmd = &cobra.Command{
		Use:   "cutstock FILE",
		Short: "Cut ordered lengths from the fewest rolls, bars or boards",
		Long: `Cutstock finds a cutting plan with the fewest rolls of one length, and proves that no plan has fewer.

FILE is a CSV table with the columns length and quantity, or a cutting-stock or bin-packing file of BPPLIB.
Lengths are exact decimals, in any one unit.`,
		Example: `  colgen cutstock orders.csv --stock 2400 --kerf 3
  colgen cutstock orders.csv --stock 6.1 --solution plan.csv --plot plan.pdf`,
		Args: files(1, 1),
	}
	f.cmd.Flags().Float64Var(&f.Stock, "stock", 0, "the `LENGTH` of a roll; needed for a CSV file")
	f.cmd.Flags().Float64Var(&f.Kerf, "kerf", 0, "the `WIDTH` that a cut between two pieces takes")
	return f.cmd
}

func (f *cutstockFamily) check(*job) error {
	if f.cmd.Flags().Changed("stock") && !(f.Stock > 0) || math.IsInf(f.Stock, 0) {
		return usagef("--stock %v must be a positive length", f.Stock)
	}
	if !(f.Kerf >= 0) || math.IsInf(f.Kerf, 0) {
		return usagef("--kerf %v must be a width of zero or more", f.Kerf)
	}
	return nil
}

func (f *cutstockFamily) read(j *job) (*cutstock.Instance, error) {
	in, err := parse(j, j.inputs[0], cutstock.Read)
	if err != nil {
		return nil, err
	}
	if in.Kerf = f.Kerf; f.Stock != 0 {
		in.Stock = f.Stock
	}
	if in.Stock == 0 {
		return nil, usagef("%s does not say how long the stock is; give it with --stock", j.inputs[0].name)
	}
	return in, nil
}

func (*cutstockFamily) sense(*cutstock.Instance) master.Sense { return master.Minimize }

func (f *cutstockFamily) warm(_ *job, _ *cutstock.Instance, earlier *cutstock.Solution, _ *decomp.Settings) {
	f.earlier = earlier
}

func (f *cutstockFamily) solve(ctx context.Context, j *job, in *cutstock.Instance, s *decomp.Settings) (*cutstock.Solution, error) {
	sol, err := cutstock.SolveFrom(ctx, in, f.earlier, s)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", j.inputs[0].name, err)
	}
	return sol, nil
}

func (*cutstockFamily) summary(sol *cutstock.Solution) *decomp.Summary { return &sol.Summary }

func (*cutstockFamily) report(r *report, in *cutstock.Instance, sol *cutstock.Solution) {
	r.headline("rolls")
	if len(sol.Patterns) == 0 {
		return
	}
	pieces, length := 0.0, 0.0
	for _, o := range in.Orders {
		pieces += float64(o.Quantity)
		length += float64(o.Quantity) * o.Length
	}
	r.linef("  pieces %s, %s", num(pieces), cutstockMaterial(in))
	r.linef("  the pieces take %s of the rolls' length", percent(length/(sol.Objective*in.Stock)))
	shown := min(len(sol.Patterns), cutstockPatternsShown)
	r.fullTable("", []string{"pattern", "rolls", "offcut", "pieces of each roll"}, shown, func(i int) []string {
		p := sol.Patterns[i]
		var cuts []string
		for _, piece := range p.Pieces {
			cuts = append(cuts, fmt.Sprintf("%d x %s", piece.Quantity, exact(piece.Length)))
		}
		return []string{fmt.Sprint(i + 1), num(p.Rolls), exact(p.Offcut), strings.Join(cuts, ", ")}
	})
	if more := len(sol.Patterns) - shown; more > 0 {
		r.linef("  and %s more; --solution writes them all", num(float64(more)))
	}
}

func cutstockMaterial(in *cutstock.Instance) string {
	if in.Kerf == 0 {
		return "stock " + exact(in.Stock)
	}
	return "stock " + exact(in.Stock) + ", kerf " + exact(in.Kerf)
}

func (*cutstockFamily) table(t *table, _ *cutstock.Instance, sol *cutstock.Solution) {
	t.row("pattern", "rolls", "length", "pieces_per_roll", "offcut")
	for i, p := range sol.Patterns {
		for _, piece := range p.Pieces {
			t.row(fmt.Sprint(i+1), exact(p.Rolls), exact(piece.Length), fmt.Sprint(piece.Quantity), exact(p.Offcut))
		}
	}
}

func (*cutstockFamily) verify(j *job, in *cutstock.Instance, sol *cutstock.Solution) (*master.Report, error) {
	if err := j.checkRelaxed(sol.Relaxed); err != nil {
		return nil, err
	}
	return cutstock.Verify(in, sol)
}

func generateCutstock() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "cutstock",
		Short:   "Orders to cut, in BPPLIB's form",
		Example: "  colgen generate cutstock --orders 50 | colgen cutstock -",
	}
	orders := cmd.Flags().Int("orders", 20, "the number `N` of orders")
	stock := cmd.Flags().Int("stock", 1000, "the `LENGTH` of a roll")
	most := cmd.Flags().Int("quantity", 20, "the most pieces `N` in an order")
	return generator(cmd, func(w io.Writer, seed uint64) error {
		in, err := cutstock.Generate(cutstock.Recipe{Seed: seed, Orders: *orders, Stock: *stock, MaxQuantity: *most})
		if err != nil {
			return usagef("%v", err)
		}
		return cutstock.Write(w, in)
	})
}
