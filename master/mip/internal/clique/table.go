package clique

import (
	"cmp"
	"math"
	"slices"

	"github.com/colgen/colgen/master/mip/internal/milp"
)

// A Literal is a binary variable j, numbered 2j, or its complement 1 − x, numbered 2j+1.
type Literal int32

// Of is the literal that is true where the variable is 1 if one is set, and else where it is 0.
func Of(j int32, one bool) Literal {
	if one {
		return Literal(2 * j)
	}
	return Literal(2*j + 1)
}

// Var is the literal's variable.
func (l Literal) Var() int32 { return int32(l >> 1) }

// Not is the complement.
func (l Literal) Not() Literal { return l ^ 1 }

// Value is the value of the literal at x.
func (l Literal) Value(x []float64) float64 {
	if l&1 == 0 {
		return x[l.Var()]
	}
	return 1 - x[l.Var()]
}

// Row says that at most one of the literals, which are of different variables, is true.
func Row(literals []Literal) milp.Row {
	row := milp.AtMost(make([]milp.Term, len(literals)), 1)
	for k, l := range literals {
		row.Terms[k] = milp.Term{Index: l.Var(), Value: 1}
		if l&1 == 1 {
			row.Terms[k].Value = -1
			row.Upper--
		}
	}
	return row
}

// A Table is a conflict graph.
type Table struct {
	cliques [][]Literal
	holding [][]int32 // the cliques of each literal
	meter   *milp.Meter

	seen  []int // the stamp of the last visit to each literal
	stamp int
}

// New finds the cliques in the rows, and adds an edge for each implication between binary variables.
func New(p *milp.Problem, implications []milp.Implication, meter *milp.Meter) *Table {
	t := &Table{holding: make([][]int32, 2*len(p.Cost)), seen: make([]int, 2*len(p.Cost)), meter: meter}
	for i := range p.Rows {
		for _, sign := range milp.Signs {
			t.addInequality(p, p.Rows[i].Terms, sign, p.Rows[i].Side(sign))
		}
	}
	last := Literal(-1)
	for _, imp := range implications {
		if !p.Binary(imp.If.Var) || !p.Binary(imp.Then.Var) {
			continue
		}
		cause, excluded := Of(imp.If.Var, !imp.If.Upper), Of(imp.Then.Var, imp.Then.Upper)
		if cause != last {
			t.stampNeighbours(cause)
			last = cause
		}
		if t.seen[excluded] != t.stamp {
			t.add([]Literal{cause, excluded})
		}
	}
	meter.Add(2 * p.Size())
	return t
}

// smallCliques limits the cliques that one row gives beside its largest.
const smallCliques = 20

// addInequality adds the largest set of literals of which any two exceed the slack, and then for some smaller literals
// the part of that set that they conflict with.
func (t *Table) addInequality(p *milp.Problem, terms []milp.Term, sign, rhs float64) {
	if math.IsInf(rhs, 0) {
		return
	}
	least := p.LeastActivity(terms, sign)
	slack := rhs - least.Value() + least.Error + milp.Feasibility
	var weights []milp.Term // by literal
	heaviest := 0.0
	for _, term := range terms {
		heaviest = max(heaviest, math.Abs(term.Value))
	}
	for _, term := range terms {
		if p.Binary(term.Index) && math.Abs(term.Value)+heaviest > slack {
			weights = append(weights, milp.Term{Index: int32(Of(term.Index, sign*term.Value > 0)), Value: math.Abs(term.Value)})
		}
	}
	slices.SortStableFunc(weights, func(a, b milp.Term) int { return cmp.Compare(b.Value, a.Value) })
	size := 1
	for size < len(weights) && weights[size-1].Value+weights[size].Value > slack {
		size++
	}
	if size == 1 {
		return
	}
	literals := make([]Literal, size)
	for k := range literals {
		literals[k] = Literal(weights[k].Index)
	}
	t.add(literals)
	for _, small := range weights[size:min(len(weights), size+smallCliques)] {
		for size > 0 && weights[size-1].Value+small.Value <= slack {
			size--
		}
		if size > 0 {
			t.add(append(literals[:size:size], Literal(small.Index)))
		}
	}
}

func (t *Table) add(literals []Literal) {
	for _, l := range literals {
		t.holding[l] = append(t.holding[l], int32(len(t.cliques)))
	}
	t.cliques = append(t.cliques, literals)
}

// Holding lists the numbers of the cliques that hold a literal.
func (t *Table) Holding(l Literal) []int32 { return t.holding[l] }

// stampNeighbours gives a new stamp to the literals that conflict with l, but for those of its own variable.
func (t *Table) stampNeighbours(l Literal) {
	t.stamp++
	for _, c := range t.holding[l] {
		for _, other := range t.cliques[c] {
			t.seen[other] = t.stamp
		}
		t.meter.Add(2 + len(t.cliques[c]))
	}
	t.seen[l], t.seen[l.Not()] = 0, 0
}

// Extend appends to a clique, greedily, literals that conflict with all of it, for at most so much work.
func (t *Table) Extend(literals []Literal, work int64) []Literal {
	end := t.meter.Work + work
	first := slices.MinFunc(literals, func(a, b Literal) int { return cmp.Compare(len(t.holding[a]), len(t.holding[b])) })
	var candidates []Literal
	t.stamp++
	for _, c := range t.holding[first] {
		for _, other := range t.cliques[c] {
			if t.seen[other] != t.stamp {
				t.seen[other] = t.stamp
				candidates = append(candidates, other)
			}
		}
	}
	for k := 0; len(candidates) > 0 && t.meter.Work < end; k++ {
		if k == len(literals) {
			literals = append(literals, candidates[0])
		}
		t.stampNeighbours(literals[k])
		t.meter.Add(len(candidates))
		candidates = slices.DeleteFunc(candidates, func(l Literal) bool { return t.seen[l] != t.stamp })
	}
	return literals
}
