package presolve

import (
	"math"
	"slices"

	"github.com/colgen/colgen/master/internal/sparse"
	"github.com/colgen/colgen/master/mip/internal/milp"
)

// tightenByLocks moves each variable in the direction that the objective does not mind, as far as no row can object:
// beyond the value at which every row that locks it is redundant, there is no need to go. With no such row, the
// variable is fixed at its bound.
func (r *reducer) tightenByLocks() {
	// For a move down, enough[0] is the value from which on no row needs more; enough[1] is the mirror image.
	var enough [2][]float64
	for k := range enough {
		enough[k] = sparse.Filled(nil, len(r.Cost), math.Inf(-1))
	}
	for i := range r.Rows {
		row := &r.Rows[i]
		for _, sign := range milp.Signs {
			rhs := row.Side(sign)
			if math.IsInf(rhs, 0) {
				continue
			}
			most := exact(r.LeastActivity(row.Terms, -sign))
			for _, t := range row.Terms {
				coef := sign * t.Value
				rest := most.Error - most.Without(-coef*r.Least(t.Index, -coef))
				needed := &enough[sparse.OneIf(coef > 0)][t.Index]
				*needed = max(*needed, (rest-rhs)/math.Abs(coef))
			}
		}
	}
	for j := range int32(len(r.Cost)) {
		if r.gone[j] {
			continue
		}
		if r.Cost[j] >= 0 && r.limit(j, 1, enough[0][j]) {
			continue
		}
		if r.Cost[j] <= 0 {
			r.limit(j, -1, enough[1][j])
		}
	}
}

// limit imposes sign·x ≤ enough, as far as the other bound allows, and reports whether that changed anything.
func (r *reducer) limit(j int32, sign, enough float64) bool {
	if r.Integer[j] {
		enough = math.Ceil(enough - milp.Rounding*math.Abs(enough))
	}
	b := milp.Bound{Var: j, Upper: sign > 0, Value: r.Clamp(j, sign*enough)}
	fixes := b.Value == r.Least(j, sign)
	if math.IsInf(b.Value, 0) || math.IsNaN(b.Value) || !fixes && !r.Worthwhile(b, r.Integer[j]) {
		return false
	}
	r.tighten(b)
	return true
}

// fixDominated looks at binary variables with the same column, of which a row allows only one to be 1.
// All but the cheapest are fixed at 0.
func (r *reducer) fixDominated() {
	columns := r.Columns()
	slack := make([][2]float64, len(r.Rows))
	for i := range r.Rows {
		for k, sign := range milp.Signs {
			least := r.LeastActivity(r.Rows[i].Terms, sign)
			slack[i][k] = r.Rows[i].Side(sign) - least.Value() + least.Error + milp.Feasibility
		}
	}
	cheapest := map[uint64]int32{}
	for j := range int32(len(r.Cost)) {
		column, exclusive := columns.At(j), false
		for _, e := range column {
			exclusive = exclusive || 2*math.Abs(e.Value) > slack[e.Index][sparse.OneIf(e.Value < 0)]
		}
		if !exclusive || !r.Binary(j) {
			continue
		}
		hash := milp.Direction(column)
		rival, known := cheapest[hash]
		switch {
		case !known:
			cheapest[hash] = j
		case !slices.Equal(column, columns.At(rival)):
		case r.Cost[j] >= r.Cost[rival]:
			r.fix(j, 0)
		default:
			r.fix(rival, 0)
			cheapest[hash] = j
		}
	}
}
