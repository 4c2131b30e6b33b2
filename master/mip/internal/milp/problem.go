package milp

import (
	"math"
	"slices"

	"github.com/colgen/colgen/master/internal/sparse"
)

// A Term is a variable with its coefficient.
type Term = sparse.Entry

// A Row holds the sum of its terms between Lower and Upper. No variable appears twice, and no coefficient is zero.
type Row struct {
	Terms        []Term
	Lower, Upper float64
}

// AtMost is the row with only an upper side.
func AtMost(terms []Term, upper float64) Row {
	return Row{Terms: terms, Lower: math.Inf(-1), Upper: upper}
}

// Side states one side of the row as sign·terms ≤ rhs, and returns rhs. Sign is 1 for the upper side, -1 for the lower.
func (r *Row) Side(sign float64) (rhs float64) {
	if sign > 0 {
		return r.Upper
	}
	return -r.Lower
}

// Signs lists the signs of a row's two sides.
var Signs = [2]float64{1, -1}

// A Box holds bounds on the variables.
type Box struct{ Lower, Upper []float64 }

// Clone returns a copy that shares nothing.
func (b Box) Clone() Box { return Box{slices.Clone(b.Lower), slices.Clone(b.Upper)} }

// Fixed reports whether the variable has one value left.
func (b Box) Fixed(j int32) bool { return b.Lower[j] == b.Upper[j] }

// Clamp is the value within the variable's bounds that is nearest to x.
func (b Box) Clamp(j int32, x float64) float64 { return min(max(x, b.Lower[j]), b.Upper[j]) }

// Least is the bound of the variable at which a term with this coefficient is least.
func (b Box) Least(j int32, coef float64) float64 {
	if coef > 0 {
		return b.Lower[j]
	}
	return b.Upper[j]
}

// A Problem is a minimisation. The bounds of its integer variables are integers.
type Problem struct {
	Box
	Cost    []float64
	Offset  float64
	Integer []bool
	Rows    []Row
}

// Binary reports whether the variable is an integer between 0 and 1.
func (p *Problem) Binary(j int32) bool { return p.Integer[j] && p.Lower[j] == 0 && p.Upper[j] == 1 }

// Integers lists the integer variables.
func (p *Problem) Integers() []int32 {
	var list []int32
	for j, integer := range p.Integer {
		if integer {
			list = append(list, int32(j))
		}
	}
	return list
}

// Size is the number of variables, rows and nonzeros together: the work of one pass over the problem.
func (p *Problem) Size() int {
	size := len(p.Cost) + len(p.Rows)
	for i := range p.Rows {
		size += len(p.Rows[i].Terms)
	}
	return size
}

// Columns returns the matrix by columns.
func (p *Problem) Columns() *sparse.Matrix {
	var rows, columns sparse.Matrix
	rows.Reset(len(p.Rows), p.Size())
	for i := range p.Rows {
		rows.AddList(p.Rows[i].Terms)
	}
	sparse.Transpose(&columns, &rows, len(p.Cost))
	return &columns
}

// Objective is the value of x.
func (p *Problem) Objective(x []float64) float64 {
	sum := p.Offset
	for j, c := range p.Cost {
		sum += c * x[j]
	}
	return sum
}

// Satisfies reports whether x meets every row, to within Feasibility.
func (p *Problem) Satisfies(x []float64) bool {
	return !slices.ContainsFunc(p.Rows, func(row Row) bool {
		activity := sparse.Dot(row.Terms, x)
		return max(row.Lower-activity, activity-row.Upper) > Feasibility
	})
}

// Locks counts for each variable the rows that a move down, and a move up, can break.
func (p *Problem) Locks() (down, up []int32) {
	down, up = make([]int32, len(p.Cost)), make([]int32, len(p.Cost))
	for _, r := range p.Rows {
		hasLower, hasUpper := !math.IsInf(r.Lower, 0), !math.IsInf(r.Upper, 0)
		for _, t := range r.Terms {
			if t.Value > 0 && hasUpper || t.Value < 0 && hasLower {
				up[t.Index]++
			}
			if t.Value > 0 && hasLower || t.Value < 0 && hasUpper {
				down[t.Index]++
			}
		}
	}
	return down, up
}

// A Bound says that a variable is at most Value if Upper is set, and else at least Value.
type Bound struct {
	Var   int32
	Upper bool
	Value float64
}

// Below and Above are the two branches on an integer variable at a fractional value.
func Below(j int32, x float64) Bound { return Bound{Var: j, Upper: true, Value: math.Floor(x)} }

// Above is the opposite of Below.
func Above(j int32, x float64) Bound { return Below(j, x).Opposite() }

// Opposite is the bound that holds for an integer variable wherever b does not.
func (b Bound) Opposite() Bound {
	if b.Upper {
		return Bound{Var: b.Var, Value: b.Value + 1}
	}
	return Bound{Var: b.Var, Upper: true, Value: b.Value - 1}
}

// An Implication says that where the bound If fixes a binary variable, the bound Then holds.
type Implication struct{ If, Then Bound }
