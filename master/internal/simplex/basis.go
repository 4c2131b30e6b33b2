package simplex

import (
	"github.com/colgen/colgen/master/internal/lp"
	"github.com/colgen/colgen/master/internal/lu"
	"github.com/colgen/colgen/master/internal/sparse"
)

// A side says which way a variable may move. For the first two it is the sign of that move.
type side int8

const (
	atLower side = 1
	atUpper side = -1
	held    side = 0 // basic, or fixed
	free    side = 2 // nonbasic at zero, with no bound
)

// A member is the variable at one position of the basis, with what a pivot needs to know of it.
type member struct {
	value, lower, upper float64
	weight              float64 // the squared norm of its row of the inverse; if wrong, then mostly too low
}

// A basis says which variables are basic, and solves with their columns.
type basis struct {
	problem  *lp.Problem
	head     []int32 // the variable at each position
	members  []member
	position []int32 // of each variable, or -1
	side     []side

	factor   lu.Factor
	factored bool
	builds   int
	units    []sparse.Entry // the logical columns
	columns  [][]sparse.Entry

	entering, leaving lu.Stream
	unit              [1]sparse.Entry
}

func (b *basis) column(j int32) []sparse.Entry {
	if i := int(j) - b.problem.Cols.Len(); i >= 0 {
		return b.units[i : i+1]
	}
	return b.problem.Cols.At(j)
}

// solveColumn expresses the column of j in the basis.
func (b *basis) solveColumn(j int32) []sparse.Entry { return b.factor.Solve(&b.entering, b.column(j)) }

// inverseRow is the row of the inverse at a position.
func (b *basis) inverseRow(position int32) []sparse.Entry {
	b.unit[0] = sparse.Entry{Index: position, Value: 1}
	return b.factor.SolveTransposed(&b.leaving, b.unit[:])
}

// exchange puts j at a position. It must follow solveColumn(j) and inverseRow(position).
func (b *basis) exchange(position, j int32, pivot float64) {
	b.factor.Update(position, &b.entering, &b.leaving, pivot)
	b.position[b.head[position]] = -1
	b.head[position], b.position[j], b.side[j] = j, position, held
}

// factorize builds the factors. It replaces dependent columns by logical ones, and reports whether there were any.
func (b *basis) factorize() (repaired bool) {
	m, n := b.problem.Size()
	for i := len(b.units); i < m; i++ {
		b.units = append(b.units, sparse.Entry{Index: int32(i), Value: -1})
	}
	b.columns = sparse.Resize(b.columns, m)
	for k, j := range b.head {
		if b.columns[k] = nil; j >= 0 {
			b.columns[k] = b.column(j)
		}
	}
	replaced := b.factor.Build(b.columns)
	for _, r := range replaced {
		if j := b.head[r.Position]; j >= 0 {
			b.position[j] = -1
		}
	}
	for _, r := range replaced {
		j := int32(n) + r.Row
		b.head[r.Position], b.position[j], b.side[j] = j, r.Position, held
		b.members[r.Position].weight = 1
	}
	b.factored = true
	b.builds++
	return len(replaced) > 0
}

// worn reports whether it is time to factorise again.
func (b *basis) worn() bool { return b.factor.Worn(2*b.problem.Entries + 10*len(b.side)) }

// makeSlack makes the logical variables the basis.
func (b *basis) makeSlack() {
	m, n := b.problem.Size()
	b.head, b.members = sparse.Resize(b.head, m), sparse.Filled(b.members, m, member{weight: 1})
	b.position, b.side = sparse.Filled(b.position, n+m, -1), sparse.Zeroed(b.side, n+m)
	for i := range int32(m) {
		b.head[i], b.position[int32(n)+i] = int32(n)+i, i
	}
	b.factored = false
}
