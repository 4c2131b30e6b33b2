package textbook

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
)

// A Layout is a way to print a tableau. In Full and Short, a negative entry in the top row marks a variable that should rise.
type Layout int8

// The layouts.
const (
	// Full has a column for every variable, and the values on the left. The top row is that of a minimisation:
	// minus the cost, and the reduced costs.
	Full Layout = iota
	// Short has a column for each nonbasic variable, and the values on the right. The top row is that of a
	// maximisation, of the objective z or of -z.
	Short
	// Dictionary has an equation for the objective and for each basic variable, in terms of the nonbasic ones.
	Dictionary
)

var layoutNames = []string{"full", "short", "dictionary"}

func (l Layout) String() string { return nameOf(layoutNames, l) }

// UnmarshalText reads a layout's name.
func (l *Layout) UnmarshalText(text []byte) error { return parse(layoutNames, string(text), l) }

// Tableau returns the step's tableau as lines of text, with the pivot in brackets and the event below.
// It is empty unless the settings were Exact.
func (s Step) Tableau(layout Layout) string {
	t, exact := s.run.engine.(*tableau)
	if !exact {
		return ""
	}
	var b strings.Builder
	switch layout {
	case Dictionary:
		fmt.Fprintf(&b, "Dictionary %d, %s\n", s.Pivots, s.run.phase.name)
		writeTable(&b, s.dictionary(t), nil, 1)
	case Short:
		fmt.Fprintf(&b, "Tableau %d, %s\n", s.Pivots, s.run.phase.name)
		cells := s.cells(t, s.columns(layout))
		for i, row := range cells {
			cells[i] = slices.Concat(row[:1], row[2:], row[1:2])
		}
		last := len(cells[0]) - 1
		cells[0][last] = "1"
		writeTable(&b, cells, []int{1, last}, 2)
	default:
		fmt.Fprintf(&b, "Tableau %d, %s\n", s.Pivots, s.run.phase.name)
		writeTable(&b, s.cells(t, s.columns(layout)), []int{1, 2}, 2)
	}
	for _, j := range t.nonbasic {
		if t.x[j].Sign() != 0 {
			fmt.Fprintf(&b, "%s is nonbasic at %s\n", text.Printable(t.vars[j].name), t.x[j].RatString())
		}
	}
	return b.String() + s.action() + "\n"
}

// columns returns the variables that head the columns. Artificials that can no longer matter are left out.
func (s Step) columns(layout Layout) []int {
	r := s.run
	columns := slices.Clone(r.nonbasic)
	if layout != Short {
		columns = append(columns, r.basic...)
		slices.Sort(columns)
	}
	return slices.DeleteFunc(columns, func(j int) bool {
		return j >= r.artificials && r.phase.objective != artificialSum && !r.phase.bigM &&
			(r.vars[j].position != master.Basic || slices.Contains(r.redundant, j))
	})
}

// cells returns the heads, the top row and the body, each row beginning with its name and its value.
func (s Step) cells(t *tableau, columns []int) [][]string {
	p := s.run.phase
	name := "-w"
	if p.objective == modelCost {
		name = map[master.Sense]string{master.Minimize: "-z", master.Maximize: "z"}[t.model.Sense]
	}
	cells := [][]string{{"", ""}, {name, p.cell(t.minusCost)}}
	for _, j := range columns {
		cells[0] = append(cells[0], text.Printable(t.vars[j].name))
		cells[1] = append(cells[1], p.cell(func(o objective) *big.Rat { return &t.reduced[o][j] }))
	}
	for i, basic := range t.basic {
		if slices.Contains(s.run.redundant, basic) {
			continue
		}
		row := []string{text.Printable(t.vars[basic].name), t.x[basic].RatString()}
		for _, j := range columns {
			entry := t.body[i][j].RatString()
			if basic == s.leaving && j == s.entering {
				entry = "[" + entry + "]"
			}
			row = append(row, entry)
		}
		cells = append(cells, row)
	}
	return cells
}

func (t *tableau) minusCost(o objective) *big.Rat {
	var sum, product big.Rat
	if o == modelCost {
		sum.Set(decimal(-t.model.Sense.Sign() * t.model.Offset))
	}
	for j, v := range t.vars {
		sum.Sub(&sum, product.Mul(decimal(v.cost[o]), &t.x[j]))
	}
	return &sum
}

// cell writes an entry of the objective's row, given its part in each objective.
func (p phase) cell(part func(o objective) *big.Rat) string {
	if p.bigM {
		return withM(part(artificialSum), part(modelCost))
	}
	return part(p.objective).RatString()
}

// withM writes a M + b.
func withM(a, b *big.Rat) string {
	if a.Sign() == 0 {
		return b.RatString()
	}
	s := a.Num().String()
	if s == "1" || s == "-1" {
		s = strings.TrimSuffix(s, "1")
	}
	if s += "M"; !a.IsInt() {
		s += "/" + a.Denom().String()
	}
	switch b.Sign() {
	case 1:
		return s + "+" + b.RatString()
	case -1:
		return s + b.RatString()
	}
	return s
}

// writeTable aligns cells to the right, with a bar before each of the given columns and a rule under so many rows.
func writeTable(b *strings.Builder, cells [][]string, divisions []int, above int) {
	widths := make([]int, len(cells[0]))
	for _, row := range cells {
		for k, cell := range row {
			widths[k] = max(widths[k], utf8.RuneCountInString(cell))
		}
	}
	for i, row := range cells {
		var line, rule strings.Builder
		for k, cell := range row {
			if slices.Contains(divisions, k) {
				line.WriteString(" |")
				rule.WriteString("-+")
			}
			width := widths[k]
			if k > 0 && len(divisions) > 0 {
				width++
			}
			fmt.Fprintf(&line, " %*s", width, cell)
			rule.WriteString(strings.Repeat("-", 1+width))
		}
		fmt.Fprintln(b, strings.TrimRight(line.String(), " "))
		if i == above-1 {
			fmt.Fprintln(b, rule.String())
		}
	}
}
