package decomp

import (
	"math"
	"slices"

	"github.com/colgen/colgen/cutting/cutpool"
	"github.com/colgen/colgen/internal/digest"
	"github.com/colgen/colgen/pricing"
)

var inf = math.Inf(1)

// A store holds the columns and rows that are known, and says which are in the restricted master and with what
// bounds. It is the truth: a relaxation brings itself into line with it before each solve.
// Everything in it is minimised.
type store struct {
	problem *Problem
	sign    float64 // the factor on all costs: 1, -1 when maximising, or 0 to find any feasible point
	offset  float64

	blocks []block // those of one subproblem are together, from first[subproblem]
	first  []int
	plain  []*column // one for each plain variable
	rows   []row     // one for each row of the problem

	// activeColumns and activeRows list all that are active, and some that no longer are until compact is called.
	activeColumns []*column
	activeRows    []*row

	// keyed says that blocks of fixed use may have key columns. A block that may go unused is then given a null
	// column, which makes its use fixed too.
	keyed bool

	distinct bool // every block is Distinct, or there is none

	pairs []pricing.Pair // the Ryan-Foster decisions in force

	ruled  bool      // every oracle honours rules
	cached []*column // the columns whose coefficients in rules are kept, oldest first
	known  int       // columns in blocks, active or not
	serial int       // columns ever admitted
	rays   int       // among those
}

// A block is one of the problem's, or one copy of it after splitting.
type block struct {
	Block
	min, max float64 // at this node

	subproblem int32
	index      int32 // within the subproblem
	copied     bool
	copy       int // which of the copies

	columns []*column
	byHash  map[digest.Hash]*column // only for a block with many columns

	key       *column // set by the simplex: the other columns enter the LP as differences from it
	convexity *row    // made on demand

	// At the prices last given to priceKnown: the cheapest column allowed, and the price below which a column
	// would improve on those that are active.
	cheapest *column
	target   float64

	// goal is the target at the master's own duals, less the margin.
	goal float64
}

// A column is one of a block, or a plain variable, which has no block and holds one of its element.
type column struct {
	pricing.Column
	block  *block
	spring *spring // set for one of an anchor's, which is null too

	cost         float64 // its own and its elements', times the sign
	lower, upper float64 // on its use, at this node
	times        float64 // its use in the master's solution
	price        float64 // at the prices last given to priceKnown or evaluate

	hash   digest.Hash
	serial int
	slot   int32 // its variable in the LP, or -1
	idle   int32 // rounds in a row that it was of no use
	exits  uint8 // times that it left the master at this node

	active, listed bool
	null           bool // stands for not using the block
	dropped        bool // no longer known
}

// A row is one of the problem's, a cut, a branching decision or a block's limit on its use.
type row struct {
	terms        []pricing.Term
	rule         pricing.Rule
	lower, upper float64 // at this node

	// block, if set, is the only block whose columns count. A convexity row counts each use of them as 1.
	block     *block
	convexity bool

	index  int            // in the problem's rows, or -1
	lazy   bool           // one of those, which may leave the master
	cut    *cutpool.Entry // for a cut
	cutter *cutter

	slot  int32 // its row in the LP, or -1
	idle  int32 // rounds in a row that it was slack
	exits uint8 // times that it left the master at this node

	active, listed bool
	slack          bool    // in the master's solution
	scratch        float64 // for blending duals; zero between uses

	coefs    []coefficient // of the rule, for the cached columns up to serial cachedTo
	cachedTo int
}

type coefficient struct {
	column *column
	value  float64
}

// newStore lays out a problem. Each block for which copies gives more than 1 is split into that many.
func newStore(p *Problem, sign float64, integer bool, copies func(Block) int) *store {
	s := &store{problem: p, sign: sign, offset: sign * p.Offset, ruled: true}
	s.layBlocks(copies)
	anyRuled := false
	for _, sub := range p.Subproblems {
		_, ok := sub.Oracle.(pricing.RuleOracle)
		s.ruled, anyRuled = s.ruled && ok, anyRuled || ok
	}
	s.distinct = !slices.ContainsFunc(s.blocks, func(b block) bool { return !b.Distinct })
	s.keyed = !integer && !anyRuled && len(s.blocks) > 1
	for k := range s.blocks {
		if b := &s.blocks[k]; s.keyed && !b.Distinct && b.min == 0 && b.max > 0 && b.max < inf {
			null := s.newColumn(b, pricing.Column{Block: int(b.index)})
			null.null, b.min = true, b.max
			s.activate(s.admit(null))
		}
	}
	for e, element := range p.Elements {
		if !element.Plain {
			continue
		}
		c := s.newColumn(nil, pricing.Column{Elements: []pricing.Element{pricing.Element(e)}})
		c.lower, c.upper = element.Lower, element.Upper
		if integer && element.Integer {
			c.lower, c.upper = math.Ceil(c.lower-exactTolerance), math.Floor(c.upper+exactTolerance)
		}
		s.plain = append(s.plain, c)
		s.activate(c)
	}
	s.rows = make([]row, len(p.Rows))
	for i, r := range p.Rows {
		s.rows[i] = row{terms: r.Terms, lower: r.Lower, upper: r.Upper, index: i, lazy: r.Lazy, slot: -1}
		if !r.Lazy {
			s.activateRow(&s.rows[i])
		}
	}
	return s
}

func (s *store) layBlocks(copies func(Block) int) {
	total := 0
	for _, sub := range s.problem.Subproblems {
		total += len(sub.Blocks)
	}
	s.blocks = make([]block, 0, total)
	for i, sub := range s.problem.Subproblems {
		s.first = append(s.first, len(s.blocks))
		for j, spec := range sub.Blocks {
			b := block{Block: spec, min: spec.Min, max: spec.Max, subproblem: int32(i), index: int32(j)}
			n := copies(spec)
			for c := range n {
				if n > 1 {
					b.copied, b.copy, b.min, b.max = true, c, 0, spec.Step
					if float64(c) < spec.Min/spec.Step-exactTolerance {
						b.min = spec.Step
					}
				}
				s.blocks = append(s.blocks, b)
			}
		}
	}
	s.first = append(s.first, len(s.blocks))
}

func (s *store) blocksOf(subproblem int) []block {
	return s.blocks[s.first[subproblem]:s.first[subproblem+1]]
}

// firstCopy is the position of one of the problem's blocks, or of its first copy.
func (s *store) firstCopy(subproblem, index int) int {
	k := s.first[subproblem] + index
	for int(s.blocks[k].index) != index { // copies move the later blocks along
		k++
	}
	return k
}

func (s *store) positionOf(b *block) int {
	return s.firstCopy(int(b.subproblem), int(b.index)) + b.copy
}

// activate puts a column in the restricted master, and reports whether it was outside.
func (s *store) activate(c *column) bool {
	if c.active || c.dropped {
		return false
	}
	c.active, c.idle = true, 0
	if !c.listed {
		c.listed = true
		s.activeColumns = append(s.activeColumns, c)
	}
	return true
}

// deactivate moves a column to the pool.
func (c *column) deactivate() {
	c.active, c.times, c.idle = false, 0, 0
	c.exits = min(c.exits+1, 20)
}

// activateRow puts a row in the restricted master, and reports whether it was outside.
func (s *store) activateRow(r *row) bool {
	if r.active {
		return false
	}
	r.active, r.idle, r.slack = true, 0, false
	if !r.listed {
		r.listed = true
		s.activeRows = append(s.activeRows, r)
	}
	return true
}

func (r *row) deactivate() {
	r.active, r.coefs, r.cachedTo = false, nil, 0
	r.exits = min(r.exits+1, 20)
}

// compact leaves only active columns and rows in their lists.
func (s *store) compact() {
	s.activeColumns = slices.DeleteFunc(s.activeColumns, func(c *column) bool {
		c.listed = c.active
		return !c.active
	})
	s.activeRows = slices.DeleteFunc(s.activeRows, func(r *row) bool {
		r.listed = r.active
		return !r.active
	})
}

// convexityRow is the row that limits the block's use.
func (b *block) convexityRow() *row {
	if b.convexity == nil {
		b.convexity = &row{block: b, convexity: true, index: -1, slot: -1}
	}
	return b.convexity
}

// use is the block's total use in the master's solution.
func (b *block) use() float64 {
	sum := 0.0
	for _, c := range b.columns {
		if !c.Ray {
			sum += c.times
		}
	}
	return sum
}
