package rmp

import "github.com/colgen/colgen/decomp/internal/pool"

// A Penalty is an artificial variable between 0 and Upper, with one entry. It lets its row be violated a little, at
// a cost, which in the dual penalises the row's dual for passing Cost/Coef.
type Penalty struct {
	Row               *Row
	Coef, Cost, Upper float64
}

// SetPenalties replaces the master's penalty variables.
func (m *Master) SetPenalties(penalties []Penalty) {
	for _, c := range m.penalties {
		c.Remove()
	}
	m.penalties = nil
	for i, p := range penalties {
		def := &pool.Column{Objective: p.Cost, ID: -1}
		c := &Column{Def: def, Interval: Interval{0, p.Upper}, Null: true, slot: -1, penalty: &penalties[i]}
		m.Activate(c)
		m.penalties = append(m.penalties, c)
	}
}

// Penalised reports whether the master has penalty variables.
func (m *Master) Penalised() bool { return len(m.penalties) > 0 }

// PenaltyCost is what the master's solution pays for its penalty variables.
func (m *Master) PenaltyCost() float64 {
	cost := 0.0
	for _, c := range m.penalties {
		cost += c.Value * c.Def.Objective
	}
	return cost
}
