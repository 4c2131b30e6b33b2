package keyed

import (
	"github.com/colgen/colgen/decomp/internal/grouped"
	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/decomp/internal/rmp"
	"github.com/colgen/colgen/master"
)

// A Builder keeps a program in step with a master. A block with one active column is only a load on the rows,
// so the program holds just the blocks that have a choice.
type Builder struct {
	Program grouped.Program

	master  *rmp.Master
	keys    []*rmp.Column // by block
	keyLoad []float64     // the elements' values when every block is used through its key alone

	kept map[*pool.Column]bool // from being retired

	matrix    rmp.Matrix
	entries   []master.Entry
	columns   []placed
	variables []variable
}

// A placed column has an index in the program, which it shares with the like columns of other blocks.
type placed struct {
	column *rmp.Column
	index  int32
}

// A variable is a plain one, with the finite bounds that it has in the program.
type variable struct {
	placed
	rmp.Interval
}

// Suits reports whether every block has a fixed use, and a column from the last pricing.
func Suits(m *rmp.Master) bool {
	for _, b := range m.Hulls {
		if b.Lower != b.Upper || b.Upper > 0 && b.Cheapest == nil {
			return false
		}
	}
	return len(m.Distinct) == 0
}

// New activates each block's cheapest column, and uses it in full unless the block has values already.
func New(m *rmp.Master) *Builder {
	b := &Builder{master: m, keys: make([]*rmp.Column, len(m.Blocks)), keyLoad: make([]float64, len(m.Pool.Problem.Elements))}
	for _, block := range m.Hulls {
		if block.Upper == 0 {
			continue
		}
		if block.Use() == 0 {
			block.Cheapest.Value = block.Upper
		}
		m.Activate(block.Cheapest)
	}
	return b
}

// Build states the blocks and the active rows. Each row's RHS is what the keys leave of zero; the caller adds the rest.
func (b *Builder) Build() {
	m := b.master
	b.Program.Reset(len(m.ActiveRows))
	b.columns, b.variables = b.columns[:0], b.variables[:0]
	b.matrix.Index(m.ActiveRows, len(b.keyLoad))
	for _, block := range m.Hulls {
		if block.Upper > 0 {
			b.addBlock(block)
		}
	}
	for i, r := range m.ActiveRows {
		activity, _ := pool.Activity(r.Def.Terms, b.keyLoad)
		b.Program.Rows[i].RHS = -activity
	}
}

func (b *Builder) addBlock(block *rmp.Block) {
	key, alone := heaviest(block)
	b.setKey(block, key)
	if alone {
		key.Value = block.Upper
		return
	}
	b.Program.StartGroup(block.Upper, key.Value)
	first := len(b.columns)
	b.columns = append(b.columns, placed{column: key})
	for _, c := range block.Columns {
		if c.Active && c != key {
			b.entries = b.matrix.Column(b.entries[:0], c, key)
			b.Program.AddColumn(c.Def.Objective-key.Def.Objective, c.Value, b.entries)
			b.columns = append(b.columns, placed{column: c})
		}
	}
	index := b.Program.EndGroup()
	for i := range b.columns[first:] {
		b.columns[first+i].index = index + int32(i)
	}
}

// heaviest returns the block's most used active column, and whether it is the only one.
func heaviest(b *rmp.Block) (key *rmp.Column, alone bool) {
	if len(b.Columns) == 1 {
		return b.Columns[0], true
	}
	active := 0
	for _, c := range b.Columns {
		if c.Active {
			active++
			if key == nil || c.Value > key.Value {
				key = c
			}
		}
	}
	return key, active == 1
}

func (b *Builder) setKey(block *rmp.Block, key *rmp.Column) {
	old := b.keys[block.Def.Position]
	if old == key {
		return
	}
	if old != nil {
		old.Def.AddTo(b.keyLoad, -block.Upper)
	}
	key.Def.AddTo(b.keyLoad, block.Upper)
	b.keys[block.Def.Position] = key
}

// AddVariable adds a plain variable, between finite bounds.
func (b *Builder) AddVariable(c *rmp.Column, bounds rmp.Interval) {
	b.entries = b.matrix.Column(b.entries[:0], c, nil)
	c.Value = min(max(c.Value, bounds.Lower), bounds.Upper)
	for _, e := range b.entries {
		b.Program.Rows[e.Row].RHS -= bounds.Lower * e.Coef
	}
	if bounds.Lower < bounds.Upper {
		index := b.AddInterval(bounds.Upper-bounds.Lower, c.Value-bounds.Lower, c.Def.Objective, b.entries)
		b.variables = append(b.variables, variable{placed{c, index}, bounds})
	}
}

// AddInterval adds a variable between 0 and size, as a group of two, and returns its index.
func (b *Builder) AddInterval(size, guess, cost float64, entries []master.Entry) int32 {
	b.Program.StartGroup(size, size-guess)
	b.Program.AddColumn(cost, guess, entries)
	return b.Program.EndGroup() + 1
}

// Read sets the values of the master's columns from shares in the form of the program's X.
func (b *Builder) Read(shares []float64) {
	for _, p := range b.columns {
		p.column.Value = shares[p.index] * p.column.Block.Upper
	}
	for _, v := range b.variables {
		v.column.Value = v.Lower + shares[v.index]*(v.Upper-v.Lower)
	}
}

// Keep exempts the columns of a point from Retire.
func (b *Builder) Keep(x *pool.Point) {
	b.kept = make(map[*pool.Column]bool, len(x.Uses))
	for _, u := range x.Uses {
		b.kept[u.Column] = true
	}
}

// Retire calls leave for each column of the program that has been below that share of its block's use for as many
// rounds in a row as patience gives. Keys and null columns stay.
func (b *Builder) Retire(share float64, patience func(*rmp.Column) int32, leave func(*rmp.Column)) {
	for _, p := range b.columns {
		c := p.column
		c.Idle++
		if c.Value > share*c.Block.Upper || c.Null || c == b.keys[c.Block.Def.Position] {
			c.Idle = 0
		} else if c.Idle >= patience(c) && !b.kept[c.Def] {
			leave(c)
		}
	}
}

// ForgetUnused drops the columns that have not been used for that many rounds. Where rounds make very many columns,
// an oracle finds one again more cheaply than it is priced while it waits.
func (b *Builder) ForgetUnused(rounds int32) {
	b.Retire(0, func(*rmp.Column) int32 { return rounds }, b.master.Forget)
}
