package ipm

import (
	"math"

	"github.com/colgen/colgen/decomp/internal/rmp"
	"github.com/colgen/colgen/master"
)

const (
	// boxMargin is the share of its box that a dual starts from either end: the barrier needs an interior point.
	boxMargin = 0.02

	// sideBias keeps an inequality while its dual is in all but the last twentieth of its box.
	sideBias = 0.9
)

// build states the restricted master for package grouped.
func (m *Method) build() {
	m.builder.Build()
	for i, r := range m.master.ActiveRows {
		m.buildRow(i, r)
	}
	for j, c := range m.master.Plain {
		m.builder.AddVariable(c, m.window(j))
	}
}

func (m *Method) buildRow(i int, r *rmp.Row) {
	b, row := &m.boxes[r.Def.Index], &m.builder.Program.Rows[i]
	row.Low, row.Dual, row.High = b.low, b.centre, b.high
	row.Penalty, row.Weight = m.penalty*b.weight, b.weight
	if !m.stepping {
		margin := boxMargin * (b.high - b.low)
		row.Dual = min(max(b.centre, b.low+margin), b.high-margin)
	}
	bound := r.Lower
	switch {
	case r.Lower == r.Upper:
	case b.high <= 0:
		bound, row.Side = r.Upper, -sideBias
	case b.low >= 0:
		row.Side = sideBias
	default: // either bound may be the tight one
		guess := min(max(b.sum, r.Lower), r.Upper) - r.Lower
		m.builder.AddInterval(r.Upper-r.Lower, guess, 0, []master.Entry{{Row: master.Row(i), Coef: -1}})
	}
	row.RHS, row.Size, row.Spare = row.RHS+bound, b.size, b.spare
	if bound != 0 {
		row.Size = math.Abs(bound)
	}
}

// window is the bounds of a plain variable, made finite. If that cuts off the optimum, the simplex will find out.
// In a step it may move by no more than would change each of its rows by twice its size: a step's gap counts
// a reduced cost over the whole window.
func (m *Method) window(j int) rmp.Interval {
	c := m.master.Plain[j]
	centre, width := min(max(0, c.Lower), c.Upper), m.reach
	if m.stepping {
		needed := 0.0
		for _, e := range m.plainEntries[j] {
			b := &m.boxes[e.row]
			needed = max(needed, 2*(b.size+max(0, -b.slack(&m.master.Rows[e.row])))/math.Abs(e.coef))
		}
		if needed > 0 {
			centre, width = c.Value, min(needed, m.reach)
		}
	}
	return rmp.Interval{Lower: max(c.Lower, centre-width), Upper: min(c.Upper, centre+width)}
}

// read takes the columns' values and the duals from the program.
func (m *Method) read(iterations int) rmp.Answer {
	p := &m.builder.Program
	m.builder.Read(p.X)
	m.duals = nil
	for i, r := range m.master.ActiveRows {
		m.boxes[r.Def.Index].dual = p.Rows[i].Dual
		m.duals = m.duals.With(r, p.Rows[i].Dual)
	}
	return rmp.Answer{Status: master.Optimal, Duals: m.duals, Pivots: iterations}
}
