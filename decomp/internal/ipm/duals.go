package ipm

import (
	"math"
	"slices"

	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/decomp/internal/rmp"
)

// Any duals give a bound. Those of a multiplier step are mended in two ways before they are priced.

const (
	// The interior part of the duals costs the bound at most interiorShare of the gap. At several times that, the
	// columns that it calls for hold the gap open.
	interiorShare = 0.05

	// A row counts as having interiorSlack of its size to spare, beyond what it has, so that no part is infinite.
	interiorSlack = 0.1

	// A plain variable's reduced cost is put down to the step's inaccuracy if the duals pay leastPaid of its cost.
	leastPaid = 0.7
)

// An entry is a plain variable's coefficient in one of the problem's rows.
type entry struct {
	row  int
	coef float64
}

// plainEntries lists the entries of each plain variable.
func plainEntries(p *pool.Pool) [][]entry {
	position := make([]int, len(p.Problem.Elements)) // one more than that among the plain variables
	for j, c := range p.Plain {
		position[c.Elements[0]] = j + 1
	}
	entries := make([][]entry, len(p.Plain))
	for i := range p.Rows {
		for _, t := range p.Rows[i].Terms {
			if j := position[t.Element]; j > 0 && t.Coef != 0 {
				entries[j-1] = append(entries[j-1], entry{i, t.Coef})
			}
		}
	}
	return entries
}

// costless reports whether no element that a column may hold has a cost.
func costless(p *pool.Problem) bool {
	return !slices.ContainsFunc(p.Elements, func(e pool.Element) bool { return !e.Plain && e.Cost != 0 })
}

func (m *Method) pricingDuals() rmp.Duals {
	y := make([]float64, len(m.boxes))
	for _, d := range m.duals {
		y[d.Row.Def.Index] = d.Value
	}
	if m.costless {
		m.moveInside(y)
	}
	m.payVariables(y)
	var duals rmp.Duals
	for i, value := range y {
		duals = duals.With(&m.master.Rows[i], value)
	}
	return duals
}

// moveInside gives each inequality a small dual, inverse to its slack as on a barrier's central path. Where the
// elements cost nothing, most prices would be zero, and an oracle would choose blindly among the ties: a path
// that is far too long, say, through arcs that are nearly full.
func (m *Method) moveInside(y []float64) {
	mu := interiorShare * math.Abs(m.gap()) / float64(len(y))
	for i := range y {
		r, b := &m.master.Rows[i], &m.boxes[i]
		slack := max(0, b.slack(r))
		spare := slack + interiorSlack*(b.size+slack)
		if spare > 0 {
			y[i] += clampDual(r, mu/spare) + clampDual(r, -mu/spare)
		}
	}
}

// payVariables scales the duals of a plain variable's rows so that its reduced cost is zero, where it nearly is.
// What is left of it would cost the bound that much times the variable's whole range.
func (m *Method) payVariables(y []float64) {
	for j, c := range m.master.Plain {
		paid := 0.0
		for _, e := range m.plainEntries[j] {
			paid += e.coef * y[e.row]
		}
		cost := c.Def.Objective
		atBound := cost > paid && c.Value <= c.Lower || cost < paid && c.Value >= c.Upper
		if cost == 0 || atBound || paid/cost < leastPaid {
			continue
		}
		for _, e := range m.plainEntries[j] {
			y[e.row] *= cost / paid
		}
	}
}
