package decomp

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/colgen/colgen/internal/digest"
	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/pricing"
)

const (
	// A block with more than scanLimit columns finds duplicates through a map.
	scanLimit = 16

	// The pool keeps minPool columns, or poolShare times as many as are active. Every round prices them all.
	minPool   = 4000
	poolShare = 3
)

// newColumn wraps a column that has been validated. It is not known to the store until it is admitted.
func (s *store) newColumn(b *block, c pricing.Column) *column {
	cost, size, hash := c.Cost, math.Abs(c.Cost), digest.Start.Bytes(c.Payload)
	for i, e := range c.Elements {
		amount := c.At(i)
		term := amount * s.problem.Elements[e].Cost
		cost, size = cost+term, size+math.Abs(term)
		if hash = hash.Int(int(e)); amount != 1 {
			hash = hash.Float(amount)
		}
	}
	if math.Abs(cost) <= roundoff/100*size {
		cost = 0 // or a level ray could make the master unbounded
	}
	upper := inf
	if b != nil && b.Distinct {
		upper = 1
	}
	if c.Ray {
		hash = hash.Int(-1)
	}
	return &column{Column: c, block: b, cost: s.sign * cost, upper: upper, hash: hash.Float(c.Cost), slot: -1}
}

// find returns the known column of the block that equals c, or nil.
func (b *block) find(c *column) *column {
	if b.byHash != nil {
		old := b.byHash[c.hash]
		if old == nil || old.equals(c) {
			return old
		}
	}
	for _, old := range b.columns {
		if old.hash == c.hash && old.equals(c) {
			return old
		}
	}
	return nil
}

func (c *column) equals(d *column) bool {
	return c.Cost == d.Cost && sameVector(&c.Column, &d.Column)
}

func sameVector(c, d *pricing.Column) bool {
	if c.Ray != d.Ray || !slices.Equal(c.Elements, d.Elements) || !bytes.Equal(c.Payload, d.Payload) {
		return false
	}
	for i := range c.Elements {
		if c.At(i) != d.At(i) {
			return false
		}
	}
	return true
}

// admit returns the known column that equals c, first putting c in the pool if there is none.
// No column is ever known twice, so the loop cannot spin on one whatever the tolerances.
func (s *store) admit(c *column) *column {
	b := c.block
	if old := b.find(c); old != nil {
		return old
	}
	s.known++
	s.serial++
	if c.serial = s.serial; c.Ray {
		s.rays++
	}
	b.columns = append(b.columns, c)
	if b.byHash != nil {
		b.byHash[c.hash] = c
	} else if len(b.columns) > scanLimit {
		b.rehash()
	}
	if s.ruled && !b.Distinct {
		s.cached = append(s.cached, c)
	}
	return c
}

// forget drops a column, which no rule may have cached.
func (s *store) forget(c *column) {
	c.deactivate()
	c.dropped = true
	s.known--
	b := c.block
	if b.columns = slices.DeleteFunc(b.columns, func(d *column) bool { return d == c }); b.byHash[c.hash] == c {
		delete(b.byHash, c.hash)
	}
}

func (b *block) rehash() {
	b.byHash = make(map[digest.Hash]*column, len(b.columns))
	for _, c := range b.columns {
		b.byHash[c.hash] = c
	}
}

// trimPool forgets the columns that have waited longest, once the pool is well over its size.
func (s *store) trimPool() {
	keep := max(minPool, poolShare*len(s.activeColumns))
	if s.known-len(s.activeColumns) <= keep+keep/2 {
		return
	}
	var waiting []*column
	for k := range s.blocks {
		for _, c := range s.blocks[k].columns {
			if !c.active && !c.block.Distinct { // branching decisions refer to distinct columns
				waiting = append(waiting, c)
			}
		}
	}
	if len(waiting) <= keep {
		return
	}
	slices.SortStableFunc(waiting, func(a, b *column) int {
		return cmp.Or(cmp.Compare(a.idle, b.idle), cmp.Compare(a.price-a.block.target, b.price-b.block.target))
	})
	for _, c := range waiting[keep:] {
		c.dropped = true
		s.known--
	}
	isDropped := func(c *column) bool { return c.dropped }
	for k := range s.blocks {
		b := &s.blocks[k]
		if b.columns = slices.DeleteFunc(b.columns, isDropped); b.byHash != nil {
			b.rehash()
		}
	}
	s.cached = slices.DeleteFunc(s.cached, isDropped)
	for _, r := range s.activeRows {
		r.coefs = slices.DeleteFunc(r.coefs, func(c coefficient) bool { return c.column.dropped })
	}
}

// checkColumn says what is wrong with a column that claims to be of the subproblem.
func (p *Problem) checkColumn(subproblem int, c *pricing.Column) error {
	blocks := p.Subproblems[subproblem].Blocks
	if c.Block < 0 || c.Block >= len(blocks) {
		return fmt.Errorf("%s: a column is of block %d, but there are %d", p.subproblemName(subproblem), c.Block, len(blocks))
	}
	if err := p.checkEntries(c, blocks[c.Block]); err != nil {
		return fmt.Errorf("%s: %w", p.blockName(subproblem, c.Block), err)
	}
	return nil
}

func (p *Problem) checkEntries(c *pricing.Column, b Block) error {
	switch {
	case !num.Finite(c.Cost):
		return fmt.Errorf("a column has cost %v", c.Cost)
	case c.Amounts != nil && len(c.Amounts) != len(c.Elements):
		return fmt.Errorf("a column has %d elements but %d amounts", len(c.Elements), len(c.Amounts))
	case c.Ray && b.Distinct:
		return errors.New("a distinct block cannot have a ray")
	}
	for i, e := range c.Elements {
		switch {
		case e < 0 || int(e) >= len(p.Elements):
			return fmt.Errorf("a column has element %d, but the problem has %d", e, len(p.Elements))
		case p.Elements[e].Plain:
			return fmt.Errorf("a column has element %d, which is a plain variable", e)
		case !num.Finite(c.At(i)):
			return fmt.Errorf("a column has amount %v of element %d", c.At(i), e)
		}
	}
	return nil
}

// checkWhole says whether a column breaks the promise on which branching within its block rests.
func (p *Problem) checkWhole(b *block, c *pricing.Column) error {
	if b.Step == 0 || c.Ray && b.Convex {
		return nil
	}
	for i, amount := range c.Amounts {
		if e := c.Elements[i]; p.Elements[e].Integer && math.Abs(amount-math.Round(amount)) > wholeTolerance {
			return fmt.Errorf("%s: a column has amount %v of the integer element %d", p.nameOf(b), amount, e)
		}
	}
	return nil
}
