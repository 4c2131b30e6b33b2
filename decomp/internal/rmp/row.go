package rmp

import "github.com/colgen/colgen/decomp/internal/pool"

// lazyPatience is how many rounds in a row a lazy row may be slack: longer than a column may be idle, since a row
// that returns costs a round. It doubles each time that the row leaves, so that nothing cycles.
const lazyPatience = 8

// A Row is the state of one of the pool's rows in a master.
type Row struct {
	Def *pool.Row
	Interval

	// Load, for a row with a convex cost, is where the method took the slope that it gave as the dual.
	Load float64

	Idle   int32 // rounds in a row that it was slack
	Exits  uint8 // times that it left the master at this node
	Active bool
	Slack  bool // in the master's solution

	listed  bool
	settled bool    // every solution that the fixings allow keeps it
	slot    int32   // its row in the LP, or -1
	scratch float64 // for adding duals; zero between uses
	cached  ruleCoefficients
}

func newRow(def *pool.Row) Row {
	return Row{Def: def, Interval: Interval{def.Lower, def.Upper}, slot: -1}
}

// RowOf is this master's state for a row that is not a cut.
func (m *Master) RowOf(def *pool.Row) *Row {
	switch {
	case def.Kind == pool.Linking:
		return &m.Rows[def.Index]
	case def.Kind == pool.Convexity:
		return m.Blocks[def.Block.Position].convexityRow()
	case m.others[def] == nil:
		m.others[def] = new(newRow(def))
	}
	return m.others[def]
}

// convexityRow is the row that limits the block's use.
func (b *Block) convexityRow() *Row {
	if b.convexity == nil {
		b.convexity = new(newRow(&pool.Row{Kind: pool.Convexity, Block: b.Def}))
	}
	return b.convexity
}

// ActivateRow puts a row in the restricted master, and reports whether it was outside.
func (m *Master) ActivateRow(r *Row) bool {
	if r.Active || r.settled {
		return false
	}
	r.Active, r.Idle, r.Slack = true, 0, false
	if !r.listed {
		r.listed = true
		m.ActiveRows = append(m.ActiveRows, r)
	}
	return true
}

// Deactivate takes a row out of the restricted master.
func (r *Row) Deactivate() {
	r.Active, r.cached = false, ruleCoefficients{}
	r.Exits = min(r.Exits+1, maxExits)
}

// ActivateViolated activates the lazy rows that x violates, and returns how many.
func (m *Master) ActivateViolated(x *pool.Point) int {
	entered := 0
	for i := range m.Rows {
		r := &m.Rows[i]
		if r.Active || r.settled {
			continue
		}
		sum, size := pool.Activity(r.Def.Terms, x.Values)
		by, scale := pool.Violation(sum, size, r.Lower, r.Upper)
		if by > LazyTolerance*scale {
			m.ActivateRow(r)
			entered++
		}
	}
	return entered
}

// RetireRows moves the lazy rows and the cuts that have long been slack out of the master.
func (m *Master) RetireRows() {
	for i := range m.cuts {
		m.cuts[i].age()
	}
	for _, r := range m.ActiveRows {
		if !r.Active || !r.Def.Lazy || !r.Slack {
			r.Idle = 0
			continue
		}
		r.Idle++
		if r.Idle >= lazyPatience<<r.Exits {
			r.Deactivate()
		}
	}
}
