package cutstock

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/problems/cutstock"
)

// patternsShown is the most patterns in a report. A workshop needs them all, so it is generous.
const patternsShown = 200

// measureOf is what the objective counts.
func measureOf(in *cutstock.Instance) string {
	switch {
	case in.Stocks == nil:
		return "rolls"
	case slices.ContainsFunc(in.Stocks, func(s cutstock.Stock) bool { return s.Cost != s.Length }):
		return "cost"
	}
	return "length of stock"
}

// stockLength is the length of a pattern's roll.
func stockLength(in *cutstock.Instance, p cutstock.Pattern) float64 {
	if p.Stock == 0 {
		return in.Stock
	}
	return in.Stocks[p.Stock-1].Length
}

func (*command) Report(r *report.Report, in *cutstock.Instance, sol *cutstock.Solution) {
	r.Headline(measureOf(in))
	if len(sol.Patterns) == 0 {
		return
	}
	var pieces, ordered, taken float64
	for _, o := range in.Orders {
		pieces += float64(o.Quantity)
		ordered += float64(o.Quantity) * o.Length
	}
	for _, p := range sol.Patterns {
		taken += p.Rolls * stockLength(in, p)
	}
	r.Linef("  pieces %s, %s", report.Num(pieces), describeStock(in))
	r.Linef("  the pieces take %s of the rolls' length", report.Percent(ordered/taken))
	reportStocks(r, in, sol)
	shown := min(len(sol.Patterns), patternsShown)
	header := slices.Concat([]string{"pattern", "rolls"}, originHeader(in), []string{"offcut", "pieces of each roll"})
	r.FullTable("", header, shown, func(i int) []string {
		p := sol.Patterns[i]
		var cuts []string
		for _, piece := range p.Pieces {
			cuts = append(cuts, fmt.Sprintf("%d x %s", piece.Quantity, report.Exact(piece.Length)))
		}
		return slices.Concat([]string{fmt.Sprint(i + 1), report.Num(p.Rolls)}, origin(in, p), []string{report.Exact(p.Offcut), strings.Join(cuts, ", ")})
	})
	if more := len(sol.Patterns) - shown; more > 0 {
		r.Linef("  and %s more; --solution writes them all", report.Num(float64(more)))
	}
}

// reportStocks lists what to take from the rack.
func reportStocks(r *report.Report, in *cutstock.Instance, sol *cutstock.Solution) {
	if in.Stocks == nil {
		return
	}
	rolls := map[int]float64{}
	for _, p := range sol.Patterns {
		rolls[p.Stock] += p.Rolls
	}
	used := slices.Sorted(maps.Keys(rolls))
	r.Table("Stock used", []string{"length", "rolls", "available", "cost", "material"}, len(used), func(i int) []string {
		s, n := in.Stocks[used[i]-1], rolls[used[i]]
		return []string{report.Exact(s.Length), report.Num(n), report.Num(cmp.Or(float64(s.Count), math.Inf(1))), report.Num(n * s.Cost), cmp.Or(s.Material, "any")}
	})
}

// originHeader names the columns that say what a pattern is cut from, as far as the instance leaves a choice.
func originHeader(in *cutstock.Instance) (names []string) {
	if in.Stocks != nil {
		names = append(names, "stock")
	}
	if in.Materials != nil {
		names = append(names, "material")
	}
	return names
}

// origin fills those columns.
func origin(in *cutstock.Instance, p cutstock.Pattern) (cells []string) {
	if in.Stocks != nil {
		cells = append(cells, report.Exact(stockLength(in, p)))
	}
	if in.Materials != nil {
		cells = append(cells, p.Material)
	}
	return cells
}

func describeStock(in *cutstock.Instance) string {
	stock := "stock " + report.Exact(in.Stock)
	if in.Stocks != nil {
		stock = report.Count(len(in.Stocks), "kind") + " of stock"
	}
	if in.Kerf == 0 {
		return stock
	}
	return stock + ", kerf " + report.Exact(in.Kerf)
}

func (*command) Table(t *report.CSV, in *cutstock.Instance, sol *cutstock.Solution) {
	t.Row(append([]string{"pattern", "rolls", "length", "pieces_per_roll", "offcut"}, originHeader(in)...)...)
	for i, p := range sol.Patterns {
		for _, piece := range p.Pieces {
			cells := []string{fmt.Sprint(i + 1), report.Exact(p.Rolls), report.Exact(piece.Length), fmt.Sprint(piece.Quantity), report.Exact(p.Offcut)}
			t.Row(append(cells, origin(in, p)...)...)
		}
	}
}
