package decomp

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

const (
	// columnPatience is how many rounds in a row a column may be idle. It doubles each time that the column leaves.
	columnPatience = 5

	// The LP keeps spareColumns, and columnsPerRow for each of its rows, however idle they are.
	// Distinct columns are short, and an LP with few of them soon has wild duals or no solution.
	spareColumns   = 200
	columnsPerRow  = 2
	distinctPerRow = 5
	ruledPerRow    = 6 // the rounds of such oracles are dear, and cuts keep bringing old columns back
)

// simplex is the relaxation that solves the restricted master with package master, from the basis of the round before.
type simplex struct {
	*store
	solver *master.Solver
	fine   bool

	columns []*column // by slot
	rows    []*row
	bounds  struct{ columns, rows []interval } // as the solver has them

	keyLoad []float64 // the elements' values when every block is used through its key alone; nil with no keys

	all, fresh matrix         // of every row, and of those being added
	indexed    bool           // all is up to date
	batch      *pricing.Batch // of batched, or nil
	batched    []*column

	next    func() master.Basis // if set, gives the next solve its basis once the LP is up to date
	reduced []float64
	basis   master.Basis // of the last solve
}

type interval struct{ lower, upper float64 }

// newSimplex starts from the store's active columns and rows. Their times, with the duals, hint at the first basis.
func newSimplex(s *store, hint duals) (*simplex, error) {
	solver, err := master.NewSolver(&master.Model{}, &master.Settings{Tolerance: masterTolerance})
	if err != nil {
		return nil, err
	}
	m := &simplex{store: s, solver: solver}
	if len(hint) > 0 || slices.ContainsFunc(s.activeColumns, func(c *column) bool { return c.times != 0 }) {
		m.next = func() master.Basis { return m.hintedBasis(hint) }
	}
	if s.keyed {
		m.chooseKeys()
	}
	return m, nil
}

// chooseKeys gives each block of fixed use its most used column as key, or failing that its cheapest.
func (m *simplex) chooseKeys() {
	m.keyLoad = make([]float64, len(m.problem.Elements))
	for k := range m.blocks {
		b := &m.blocks[k]
		if b.key = nil; b.Distinct || b.min != b.max {
			continue
		}
		for _, c := range b.columns {
			if c.active && !c.Ray && (b.key == nil || cmp.Or(cmp.Compare(c.times, b.key.times), cmp.Compare(b.key.price, c.price)) > 0) {
				b.key = c
			}
		}
		if b.key != nil {
			b.key.AddTo(m.keyLoad, b.max)
		}
	}
}

// keyOf is the column that c enters the LP as a difference from, or nil.
func keyOf(c *column) *column {
	if c.block == nil || c.Ray {
		return nil
	}
	return c.block.key
}

func (m *simplex) vertex() bool { return true }

func (m *simplex) refine() bool {
	if m.fine {
		return false
	}
	m.fine = true
	m.solver.SetTolerance(fineTolerance)
	return true
}

func (m *simplex) solve(ctx context.Context) (answer, error) {
	if err := m.sync(); err != nil {
		return answer{}, err
	}
	if next := m.next; next != nil {
		m.next = nil
		if err := m.solver.SetBasis(next()); err != nil {
			return answer{}, err
		}
	}
	sol, err := m.solver.Solve(ctx)
	if err != nil {
		return answer{}, err
	}
	a := answer{status: sol.Status, reason: sol.Reason, pivots: sol.Pivots}
	switch sol.Status {
	case master.Optimal:
		m.readValues(sol.Values)
		m.readBasis(sol)
		a.duals = m.readDuals(sol.Duals, 1)
	case master.Infeasible:
		largest := 0.0
		for _, y := range sol.Farkas {
			largest = max(largest, math.Abs(y))
		}
		a.duals = m.readDuals(sol.Farkas, largest)
	case master.Unbounded:
		m.readValues(sol.Values)
		a.ray = m.readRay(sol.Ray)
	}
	return a, nil
}

func (m *simplex) readValues(values []float64) {
	if m.keyLoad != nil {
		for k := range m.blocks {
			if b := &m.blocks[k]; b.key != nil {
				b.key.times = b.max
			}
		}
	}
	for j, c := range m.columns {
		if c.times = min(max(values[j], c.lower), c.upper); c.block != nil && c.times < roundoff*min(1, c.block.max) {
			c.times = 0
		}
		if key := keyOf(c); key != nil && c.times > 0 {
			if key.times -= c.times; key.times < roundoff*c.block.max {
				key.times = 0
			}
		}
	}
}

func (m *simplex) readBasis(sol *master.Solution) {
	m.basis.Vars = append(m.basis.Vars[:0], sol.Basis.Vars...)
	m.basis.Rows = append(m.basis.Rows[:0], sol.Basis.Rows...)
	m.reduced = append(m.reduced[:0], sol.ReducedCosts...)
	for i, r := range m.rows {
		r.slack = m.basis.Rows[i] == master.Basic
	}
}

func (m *simplex) readDuals(values []float64, unit float64) duals {
	var y duals
	for i, r := range m.rows {
		if values[i] != 0 && !r.convexity {
			y = y.with(r, values[i]/unit)
		}
	}
	return y
}

func (m *simplex) readRay(ray []float64) []use {
	var uses []use
	for j, c := range m.columns {
		if ray[j] != 0 && (c.block == nil || ray[j] > 0 && keyOf(c) == nil) {
			uses = append(uses, use{c, ray[j]})
		}
	}
	return uses
}

// retire moves the dearest of the columns that have long been idle to the pool, once the LP has too many.
// It must follow an optimal solve.
func (m *simplex) retire() {
	var idle []*column
	for j, c := range m.columns {
		if c.block == nil || c.null || c.times != 0 || c.lower != 0 || m.basis.Vars[j] == master.Basic {
			c.idle = 0
		} else if c.idle++; c.idle >= columnPatience<<c.exits {
			idle = append(idle, c)
		}
	}
	perRow := columnsPerRow
	if m.distinct {
		perRow = distinctPerRow
	} else if m.ruled {
		perRow = ruledPerRow
	}
	surplus := min(len(idle), len(m.columns)-len(m.plain)-perRow*len(m.rows)-spareColumns)
	if surplus <= len(m.columns)/8 { // deleting costs a pass over the LP, however few go
		return
	}
	dearness := func(c *column) float64 {
		if c.upper == 0 {
			return inf
		}
		return m.reduced[c.slot]
	}
	slices.SortStableFunc(idle, func(a, b *column) int { return cmp.Compare(dearness(b), dearness(a)) })
	for _, c := range idle[:surplus] {
		c.deactivate()
	}
}

// hintedBasis makes basic the columns that are strictly between their bounds and the rows that have no dual.
// The solver repairs what is missing or too much.
func (m *simplex) hintedBasis(hint duals) master.Basis {
	basis := m.slackBasis()
	for _, d := range hint {
		if d.row.slot >= 0 {
			basis.Rows[d.row.slot] = master.AtUpper
			if d.value > 0 {
				basis.Rows[d.row.slot] = master.AtLower
			}
		}
	}
	for j, c := range m.columns {
		bounds := m.bounds.columns[j]
		if c.times == 0 && c.block != nil || c.times <= bounds.lower {
			continue
		}
		basis.Vars[j] = master.Basic
		if c.times >= bounds.upper-roundoff*math.Abs(c.times) {
			basis.Vars[j] = master.AtUpper
		} else if b := c.block; b != nil && b.convexity != nil && b.convexity.slot >= 0 && b.full() {
			basis.Rows[b.convexity.slot] = master.AtUpper
		}
	}
	return basis
}

// full reports whether the block's convexity row is tight.
func (b *block) full() bool {
	if b.key != nil {
		return b.key.times == 0
	}
	return b.min == b.max
}
