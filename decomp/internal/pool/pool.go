package pool

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/colgen/colgen/internal/digest"
	"github.com/colgen/colgen/pricing"
)

// maxCopies is the most copies that one block is split into. Each copy costs a row, and a call to its oracle a round.
const maxCopies = 1000

var inf = math.Inf(1)

// A Form says which variant of a problem is solved.
type Form struct {
	Sign    float64 // the factor on all costs: 1, -1 when maximising, or 0 to find any feasible point
	Integer bool    // false for the linear relaxation
	Split   bool    // each use of an identical block is a block of its own
}

// A Pool is a problem in one form, with the columns and rows that are known. Its exported fields never change.
type Pool struct {
	Problem *Problem
	Form    Form

	Offset float64   // the objective's constant, as minimised
	Blocks []Block   // those of one subproblem stand together
	Plain  []*Column // one for each plain variable
	Rows   []Row     // one for each row of the problem

	Convex []*Row // those of the Rows that have a Cost

	// AllRules and AnyRules say whether every oracle honours rules, and whether one does.
	AllRules, AnyRules bool

	// IntegralTotals says that the total of each Integer element must be an integer, as it must unless some block
	// is used in steps other than 1.
	IntegralTotals bool

	// Knapsacks holds what each oracle declares of its columns, in an integer problem whose oracles are all knapsacks
	// of integer elements, used in steps of 1. It is nil for any other.
	Knapsacks []Knapsack

	// Groups lists those of several blocks, all with Step 1, in an integer problem.
	Groups []int

	first []int        // the position of each subproblem's first block
	next  atomic.Int64 // the next column's ID

	mu   sync.Mutex
	sums map[digest.Hash][]*Row
}

// A Block is one of the problem's, or one copy of it after splitting.
type Block struct {
	*Usage
	Subproblem int32
	Index      int32 // within the subproblem
	Position   int32 // in Pool.Blocks
	Copy       int16 // which of the copies
	Copied     bool

	known columnSet
}

// New lays out a problem that has been validated.
func New(problem *Problem, form Form) *Pool {
	p := &Pool{
		Problem: problem, Form: form, Offset: form.Sign * problem.Offset,
		AllRules: true, IntegralTotals: true, Rows: make([]Row, len(problem.Rows)), sums: map[digest.Hash][]*Row{},
	}
	p.layBlocks()
	if form.Integer {
		p.Knapsacks, p.Groups = problem.knapsacks(), problem.groups()
	}
	for e, element := range problem.Elements {
		if element.Plain {
			c := p.NewColumn(nil, pricing.Column{Elements: []pricing.Element{pricing.Element(e)}})
			c.ID = int(p.next.Add(1) - 1)
			p.Plain = append(p.Plain, c)
		}
	}
	for i, r := range problem.Rows {
		p.Rows[i] = Row{Kind: Linking, Index: i, Terms: r.Terms, Lower: r.Lower, Upper: r.Upper, Lazy: r.Lazy && r.Cost == nil, Cost: r.Cost}
		if r.Cost != nil {
			p.Convex = append(p.Convex, &p.Rows[i])
		}
	}
	return p
}

func (p *Pool) layBlocks() {
	total := 0
	for _, sub := range p.Problem.Subproblems {
		total += len(sub.Blocks)
	}
	p.Blocks = make([]Block, 0, total)
	for i, sub := range p.Problem.Subproblems {
		_, rules := sub.Oracle.(pricing.RuleOracle)
		p.AllRules, p.AnyRules = p.AllRules && rules, p.AnyRules || rules
		p.first = append(p.first, len(p.Blocks))
		for j := range sub.Blocks {
			usage, copies := &sub.Blocks[j], 1
			if p.Form.Split {
				copies = usage.Copies()
			}
			p.IntegralTotals = p.IntegralTotals && (usage.Step == 0 || usage.Step == 1)
			for c := range copies {
				p.Blocks = append(p.Blocks, Block{
					Usage: usage, Subproblem: int32(i), Index: int32(j), Position: int32(len(p.Blocks)), Copy: int16(c), Copied: copies > 1,
				})
			}
		}
	}
	p.first = append(p.first, len(p.Blocks))
}

// Copies is how many blocks a block becomes when it is split.
func (u *Usage) Copies() int {
	if u.Step == 0 || u.Max/u.Step > maxCopies {
		return 1
	}
	return max(1, int(u.Max/u.Step+ExactTolerance))
}

// BlocksOf lists the blocks of a subproblem, copies included.
func (p *Pool) BlocksOf(subproblem int) []Block {
	return p.Blocks[p.first[subproblem]:p.first[subproblem+1]]
}

// Block is one of the problem's blocks, or its first copy.
func (p *Pool) Block(subproblem, index int) *Block {
	k := p.first[subproblem] + index
	for int(p.Blocks[k].Index) != index { // copies move the later blocks along
		k++
	}
	return &p.Blocks[k]
}

// Name names a block in a message.
func (p *Pool) Name(b *Block) string { return p.Problem.BlockName(int(b.Subproblem), int(b.Index)) }

// Limits are the least and the most use of a block, before any branching.
func (p *Pool) Limits(b *Block) (lower, upper float64) {
	switch {
	case b.Copied && float64(b.Copy) < b.Min/b.Step-ExactTolerance:
		return b.Step, b.Step
	case b.Copied:
		return 0, b.Step
	case p.Form.Integer && b.Step > 0:
		return b.Step * math.Ceil(b.Min/b.Step-ExactTolerance), b.Step * math.Floor(b.Max/b.Step+ExactTolerance)
	}
	return b.Min, b.Max
}

// Bounds are the least and the most use of a column, before any branching.
func (p *Pool) Bounds(c *Column) (lower, upper float64) {
	switch {
	case !c.IsVariable():
		return 0, inf
	case c.Owner != nil:
		return 0, 1
	}
	e := &p.Problem.Elements[c.Elements[0]]
	if p.Form.Integer && e.Integer {
		return math.Ceil(e.Lower - ExactTolerance), math.Floor(e.Upper + ExactTolerance)
	}
	return e.Lower, e.Upper
}

// PlainIndex is the position in Plain of an element that is a plain variable.
func (p *Pool) PlainIndex(e pricing.Element) int {
	i, _ := slices.BinarySearchFunc(p.Plain, e, func(c *Column, e pricing.Element) int { return int(c.Elements[0] - e) })
	return i
}

// Generated is the number of columns that the pool has ever taken in.
func (p *Pool) Generated() int { return int(p.next.Load()) - len(p.Plain) }
