package recourse

import (
	"math"
	"slices"

	"github.com/colgen/colgen/master"
)

// A Block is a linear or mixed-integer subproblem.
type Block struct {
	Vars []master.Variable
	Rows []Row
}

// A Row holds the sum of its terms between Lower and Upper. It has at most one term for each variable.
type Row struct {
	Lower, Upper float64
	Own          []master.Term // in the block's variables: a row of W
	Linked       []master.Term // in the master's variables: a row of T
}

// RightHandSide is the bound that stands for both of a row's: the lower, unless that is infinite.
func RightHandSide(lower, upper float64) float64 {
	if math.IsInf(lower, -1) {
		return upper
	}
	return lower
}

func (b *Block) clone() *Block {
	c := &Block{Vars: slices.Clone(b.Vars), Rows: slices.Clone(b.Rows)}
	for i := range c.Rows {
		c.Rows[i].Own, c.Rows[i].Linked = slices.Clone(c.Rows[i].Own), slices.Clone(c.Rows[i].Linked)
	}
	return c
}

// HasIntegers reports whether any variable must be whole.
func (b *Block) HasIntegers() bool {
	return slices.ContainsFunc(b.Vars, func(v master.Variable) bool { return v.Integer })
}

// addLinking adds the master's variables that the block depends on to a sorted list.
func (b *Block) addLinking(vars []master.Var) []master.Var {
	for _, row := range b.Rows {
		for _, t := range row.Linked {
			vars = append(vars, t.Var)
		}
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

// A Kind is a kind of number in a block.
type Kind int8

// The kinds of number that scenarios can change.
const (
	RHS    Kind = iota // of row Index; both bounds move with it
	Linked             // term Term of row Index
	Own                // likewise
	Cost               // of variable Index
	Lower              // likewise
	Upper              // likewise
)

// A Slot is the place of a number that differs between scenarios.
type Slot struct {
	Kind        Kind
	Index, Term int
}

// onlyShiftsRows reports whether a change in the slot does no more than move a row's bounds, at a given x.
func (s Slot) onlyShiftsRows() bool { return s.Kind == RHS || s.Kind == Linked }

// Scenarios is the family of subproblems that are one block but for the numbers in some slots.
type Scenarios struct {
	Block *Block
	Slots []Slot
	Count int

	// Fill writes the number that scenario k has in each slot, and returns its weight. It is called concurrently.
	Fill func(k int, numbers []float64) (weight float64)
}

// Single is the family of one block, with weight 1.
func Single(b *Block) *Scenarios {
	return &Scenarios{Block: b, Count: 1, Fill: func(int, []float64) float64 { return 1 }}
}

// Len implements Family.
func (s *Scenarios) Len() int { return s.Count }

// Weightless is the same family with every weight 0, so that only its feasibility counts.
func (s *Scenarios) Weightless() *Scenarios {
	weightless := *s
	weightless.Fill = func(k int, numbers []float64) float64 {
		s.Fill(k, numbers)
		return 0
	}
	return &weightless
}

// Recession is the family whose solutions are the directions, within the unit box, in which those of s can move without end.
func (s *Scenarios) Recession() *Scenarios {
	cone := *s
	cone.Block = s.Block.clone()
	for j := range cone.Block.Vars {
		v := &cone.Block.Vars[j]
		v.Lower, v.Upper, v.Integer = BoxedRecession(v.Lower), BoxedRecession(v.Upper), false
	}
	for i := range cone.Block.Rows {
		r := &cone.Block.Rows[i]
		r.Lower, r.Upper = Recession(r.Lower), Recession(r.Upper)
	}
	cone.Fill = func(k int, numbers []float64) float64 {
		weight := s.Fill(k, numbers)
		for i, slot := range s.Slots {
			if slot.Kind == RHS || slot.Kind == Lower || slot.Kind == Upper {
				numbers[i] = BoxedRecession(numbers[i])
			}
		}
		return weight
	}
	return &cone
}

// Recession is what a bound becomes for directions: 0, unless it is infinite.
func Recession(bound float64) float64 {
	if math.IsInf(bound, 0) {
		return bound
	}
	return 0
}

// BoxedRecession is Recession within the unit box.
func BoxedRecession(bound float64) float64 { return min(max(Recession(bound), -1), 1) }

// With is the block that has the given numbers in the slots.
func (s *Scenarios) With(numbers []float64) *Block {
	b := s.Block.clone()
	for at, slot := range s.Slots {
		switch number := numbers[at]; slot.Kind {
		case RHS:
			r := &b.Rows[slot.Index]
			old := RightHandSide(r.Lower, r.Upper)
			r.Lower, r.Upper = r.Lower-old+number, r.Upper-old+number
		case Linked:
			b.Rows[slot.Index].Linked[slot.Term].Coef = number
		case Own:
			b.Rows[slot.Index].Own[slot.Term].Coef = number
		case Cost:
			b.Vars[slot.Index].Cost = number
		case Lower:
			b.Vars[slot.Index].Lower = number
		case Upper:
			b.Vars[slot.Index].Upper = number
		}
	}
	return b
}
