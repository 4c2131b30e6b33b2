package textbook

import (
	"math/big"
	"slices"
	"strings"

	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
)

// dictionary returns the cells of the equations that give the objective, and each basic variable, in the nonbasic ones.
func (s Step) dictionary(t *tableau) [][]string {
	columns := s.columns(Short)
	slices.Sort(columns)
	cells := [][]string{s.objectiveEquation(t, columns)}
	for i, basic := range t.basic {
		if slices.Contains(s.run.redundant, basic) {
			continue
		}
		constant := new(big.Rat).Set(&t.x[basic])
		row := []string{text.Printable(t.vars[basic].name), "=", ""}
		for _, j := range columns {
			entry := &t.body[i][j]
			constant.Add(constant, new(big.Rat).Mul(entry, &t.x[j]))
			row = append(row, term(new(big.Rat).Neg(entry).RatString(), t.vars[j].name)...)
		}
		row[2] = constant.RatString()
		cells = append(cells, row)
	}
	return cells
}

// objectiveEquation states z in the model's own sense, and the objective w of a first phase as one to minimise.
func (s Step) objectiveEquation(t *tableau, columns []int) []string {
	p := s.run.phase
	name, sign := "w", big.NewRat(1, 1)
	if p.objective == modelCost {
		name = "z"
	}
	if p.objective == modelCost && t.model.Sense == master.Maximize {
		sign.Neg(sign)
	}
	cell := func(part func(o objective) *big.Rat) string {
		return p.cell(func(o objective) *big.Rat { return new(big.Rat).Mul(sign, part(o)) })
	}
	row := []string{name, "=", cell(func(o objective) *big.Rat {
		constant := t.minusCost(o)
		for _, j := range columns {
			constant.Add(constant, new(big.Rat).Mul(&t.reduced[o][j], &t.x[j]))
		}
		return constant.Neg(constant)
	})}
	for _, j := range columns {
		row = append(row, term(cell(func(o objective) *big.Rat { return &t.reduced[o][j] }), t.vars[j].name)...)
	}
	return row
}

// term returns the two cells of a term in a sum: its sign, and its coefficient with its variable.
func term(coef, name string) []string {
	name = text.Printable(name)
	size, negative := strings.CutPrefix(coef, "-")
	sign := "+"
	if negative {
		sign = "-"
	}
	switch {
	case coef == "0":
		return []string{"", ""}
	case strings.ContainsAny(size, "+-"): // a M + b
		return []string{"+", "(" + coef + ") " + name}
	case size == "1":
		return []string{sign, name}
	}
	return []string{sign, size + " " + name}
}
