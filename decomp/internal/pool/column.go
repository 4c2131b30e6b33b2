package pool

import (
	"bytes"
	"math"
	"slices"
	"sync"

	"github.com/colgen/colgen/internal/digest"
	"github.com/colgen/colgen/pricing"
)

// scanLimit is the number of columns up to which scanning a block's list is quicker than a map.
const scanLimit = 16

// A Column is one of a block, or a plain variable, which has no block and holds one of its element.
// It does not change once the pool holds it.
type Column struct {
	pricing.Column
	Owner     *Block  // nil for a plain variable
	Objective float64 // its own cost and its elements', as minimised
	Hash      digest.Hash
	ID        int // counts from 0, the plain variables first; -1 until the pool has taken the column in

	holders int32 // the masters that know it; guarded by its owner's columnSet
}

// NewColumn wraps a column that has been validated. The pool does not know of it until it is held.
func (p *Pool) NewColumn(owner *Block, c pricing.Column) *Column {
	cost, size, hash := c.Cost, math.Abs(c.Cost), digest.Start.Bytes(c.Payload)
	for i, e := range c.Elements {
		amount := c.At(i)
		term := amount * p.Problem.Elements[e].Cost
		cost, size, hash = cost+term, size+math.Abs(term), hash.Int(int(e))
		if amount != 1 {
			hash = hash.Float(amount)
		}
	}
	if math.Abs(cost) <= Cancellation*size {
		cost = 0 // or a level ray could make the master unbounded
	}
	if c.Ray {
		hash = hash.Int(-1)
	}
	return &Column{Column: c, Owner: owner, Objective: p.Form.Sign * cost, Hash: hash.Float(c.Cost), ID: -1}
}

// IsVariable reports whether the column is a variable of the user's model, with bounds of its own: a plain variable,
// or a column of a Distinct block. The other columns are points or rays of a block, and only their sum is limited.
func (c *Column) IsVariable() bool { return c.Owner == nil || c.Owner.Distinct }

// SameVector reports whether two columns are equal but for their own cost.
func (c *Column) SameVector(d *Column) bool {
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

// Find returns the held column that equals c, or nil.
func (p *Pool) Find(c *Column) *Column {
	set := &c.Owner.known
	set.mu.Lock()
	defer set.mu.Unlock()
	return set.find(c)
}

// Hold returns the column that equals c, first taking c in if there is none, and keeps it until it is released.
// No column is ever held twice, so column generation cannot spin on one, whatever the tolerances.
func (p *Pool) Hold(c *Column) *Column {
	set := &c.Owner.known
	set.mu.Lock()
	defer set.mu.Unlock()
	held := set.find(c)
	if held == nil {
		if c.ID < 0 {
			c.ID = int(p.next.Add(1) - 1)
		}
		set.add(c)
		held = c
	}
	held.holders++
	return held
}

// Release undoes one Hold. The pool forgets a column that nobody holds.
func (p *Pool) Release(c *Column) {
	set := &c.Owner.known
	set.mu.Lock()
	defer set.mu.Unlock()
	c.holders--
	if c.holders == 0 {
		set.setBucket(c.Hash, slices.DeleteFunc(set.bucket(c.Hash), func(d *Column) bool { return d == c }))
	}
}

// A columnSet holds the columns of one block: in one list while they are few, and then in a list for each hash.
type columnSet struct {
	mu     sync.Mutex
	few    []*Column
	byHash map[digest.Hash][]*Column
}

func (s *columnSet) bucket(h digest.Hash) []*Column {
	if s.byHash == nil {
		return s.few
	}
	return s.byHash[h]
}

func (s *columnSet) setBucket(h digest.Hash, columns []*Column) {
	switch {
	case s.byHash == nil:
		s.few = columns
	case len(columns) == 0:
		delete(s.byHash, h)
	default:
		s.byHash[h] = columns
	}
}

func (s *columnSet) find(c *Column) *Column {
	for _, old := range s.bucket(c.Hash) {
		if old.Hash == c.Hash && old.Cost == c.Cost && old.SameVector(c) {
			return old
		}
	}
	return nil
}

func (s *columnSet) add(c *Column) {
	s.setBucket(c.Hash, append(s.bucket(c.Hash), c))
	if len(s.few) > scanLimit {
		s.byHash = map[digest.Hash][]*Column{}
		for _, d := range s.few {
			s.byHash[d.Hash] = append(s.byHash[d.Hash], d)
		}
		s.few = nil
	}
}
