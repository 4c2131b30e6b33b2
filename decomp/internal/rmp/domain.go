package rmp

import (
	"math"

	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/pricing"
)

// An element that is fixed needs no row. The master bans the columns that disagree with it, the oracles are given a
// price that keeps it in or out, and the linking rows that are then settled leave the LP.
//
// That takes some knowledge of the columns yet to come: that they hold no negative amount of the element, and to fix
// it at 1, that only one block holds it, at most once. Knapsacks declare this, and other oracles may prove it. A heuristic
// may assume that the columns will be like those seen so far.

// The owners of an element that is not one block's own.
const unseen, shared = -1, -2

// A domain is what is known of one element that is not plain.
type domain struct {
	Interval         // on its total
	taken    float64 // by the columns that are fixed, as of the last Propagate
	most     float64 // in one column
	owner    int32   // the position of the only block that holds it
	signed   bool    // some column holds a negative amount
	trusted  bool    // the above holds for every column, seen or not
	doubted  bool    // the oracles have been asked about that
}

// domains is a master's knowledge of the elements. It is empty for a linear problem.
type domains struct {
	of      []domain
	ownCost float64 // the largest, in size, of any column
	assumed bool    // a heuristic is at work
	active  bool    // something may be fixed
	fixings *Fixings
}

// Fixings say which elements every new column must hold, or must not.
type Fixings struct {
	Out, In []pricing.Element
	Owners  []int32 // the position of the block that must hold each of In
	inBlock []int32 // how many of In each block owns
}

func (d *domains) init(p *pool.Pool) {
	d.of = make([]domain, len(p.Problem.Elements))
	for e := range d.of {
		d.of[e] = domain{Interval: Interval{0, inf}, owner: unseen, trusted: p.Knapsacks != nil}
	}
	for i, knapsack := range p.Knapsacks {
		blocks := p.BlocksOf(i)
		for _, item := range knapsack.Items {
			for k := range blocks {
				d.note(item.Element, float64(item.Max), blocks[k].Position)
			}
		}
	}
}

func (d *domains) observe(c *pool.Column) {
	d.ownCost = max(d.ownCost, math.Abs(c.Cost))
	for i, e := range c.Elements {
		d.note(e, c.At(i), c.Owner.Position)
		if c.Ray {
			d.of[e].most = inf
		}
	}
}

func (d *domains) note(e pricing.Element, amount float64, block int32) {
	known := &d.of[e]
	known.most, known.signed = max(known.most, amount), known.signed || amount < 0
	if known.owner == unseen {
		known.owner = block
	} else if known.owner != block {
		known.owner = shared
	}
}

// knows reports whether no column holds a negative amount of the element, as far as is proved or may be assumed.
func (d *domains) knows(e pricing.Element) bool {
	return (d.assumed || d.of[e].trusted) && !d.of[e].signed
}

// Doubt reports whether the element is not trusted, and this is the first time that it is asked.
func (m *Master) Doubt(e pricing.Element) bool {
	d := &m.domains.of[e]
	first := !d.trusted && !d.doubted
	d.doubted = true
	return first
}

// Trust notes that every column is like those seen so far in the element.
func (m *Master) Trust(e pricing.Element) { m.domains.of[e].trusted = true }

// Assume lets a heuristic fix elements and propagate its fixed columns, until the trail is undone.
func (m *Master) Assume() {
	d := &m.domains
	assumed, active := d.assumed, d.active
	m.onUndo(func() { d.assumed, d.active = assumed, active })
	d.assumed, d.active = d.of != nil, d.of != nil
}

// Assumes reports whether a heuristic is at work.
func (m *Master) Assumes() bool { return m.domains.assumed }

// HasFixings reports whether any element may be fixed.
func (m *Master) HasFixings() bool { return m.domains.active }

// Fixings are those that the last Propagate found, or nil if there are none.
func (m *Master) Fixings() *Fixings {
	if !m.domains.active {
		return nil
	}
	return m.domains.fixings
}

// Owner is the only block that is known to hold the element, or nil.
func (m *Master) Owner(e pricing.Element) *Block {
	if m.domains.of == nil || m.domains.of[e].owner < 0 {
		return nil
	}
	return &m.Blocks[m.domains.of[e].owner]
}

// IsBinary reports whether the element is known to be 0 or 1, as the one use of its only block has it.
func (m *Master) IsBinary(e pricing.Element) bool {
	b := m.Owner(e)
	return b != nil && b.Def.Max == 1 && b.Def.Step == 1 && m.domains.of[e].most == 1 && !m.domains.of[e].signed && m.Pool.IsInteger(e)
}

// Left is how much of the element a new column may hold, and Needed whether it must, as of the last Propagate.
func (m *Master) Left(e pricing.Element) (amount float64, needed bool) {
	d := &m.domains.of[e]
	if !m.domains.active {
		return inf, false
	}
	return d.Upper - d.taken, d.Lower > d.taken+pool.IntegralTolerance
}

// canFix reports whether the bounds on the element's amount, in one block or in all, can be kept without a row.
func (m *Master) canFix(e pricing.Element, within *pool.Block, to Interval) bool {
	d := &m.domains
	if d.of == nil || !d.knows(e) || m.Pool.Problem.Elements[e].Plain {
		return false
	}
	if within != nil && d.of[e].owner != within.Position {
		return false
	}
	return to.Upper == 0 || to.Lower == 1 && m.IsBinary(e)
}

// FixElement holds an element at 0, or a binary one at 1, and reports false if its bounds then cross.
// The element must be trusted, or the master must assume.
func (m *Master) FixElement(e pricing.Element, value float64) bool {
	d := &m.domains
	if !d.active {
		m.onUndo(func() { d.active = false })
		d.active = true
	}
	if value == 0 {
		return m.narrow(&d.of[e].Interval, Interval{0, 0})
	}
	if !m.IsBinary(e) { // a column has since shown the assumption to be wrong
		return false
	}
	consistent := m.narrow(&m.Owner(e).Interval, Interval{1, 1})
	return m.narrow(&d.of[e].Interval, Interval{1, 1}) && consistent
}

// Allows reports whether a column that is not fixed agrees with the fixings.
func (m *Master) Allows(c *pricing.Column, owner *pool.Block) bool {
	f := m.Fixings()
	if f == nil {
		return true
	}
	missing := f.inBlock[owner.Position]
	for i, e := range c.Elements {
		d := &m.domains.of[e]
		if c.At(i) > d.Upper-d.taken+pool.IntegralTolerance {
			return false
		}
		if d.Lower > d.taken+pool.IntegralTolerance && c.At(i) > 0.5 {
			missing--
		}
	}
	return missing <= 0
}

// Spans gives, for each block, about the most by which the prices of its columns can differ from 0, the elements that
// are fixed aside. For knapsacks it is a true limit.
func (m *Master) Spans(p *Prices) []float64 {
	spans, common := make([]float64, len(m.Blocks)), math.Abs(p.Weight)*m.domains.ownCost
	for e := range m.domains.of {
		d := &m.domains.of[e]
		size := math.Abs(p.Elements[e])
		if d.most > 1 && d.most < inf {
			size *= d.most
		}
		switch {
		case d.Upper <= max(d.Lower, d.taken):
		case d.owner >= 0:
			spans[d.owner] += size
		default:
			common += size
		}
	}
	for _, r := range p.Rules {
		common += math.Abs(r.Value)
	}
	for k := range spans {
		spans[k] += common
		for _, local := range p.Local[m.Blocks[k].Def] {
			spans[k] += math.Abs(local.Value) * max(1, m.domains.of[local.Row.Def.Terms[0].Element].most)
		}
	}
	return spans
}
