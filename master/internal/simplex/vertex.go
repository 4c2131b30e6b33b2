package simplex

import (
	"math"

	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/master/internal/lp"
	"github.com/colgen/colgen/master/internal/lu"
	"github.com/colgen/colgen/master/internal/sparse"
)

// A vertex is a basis with its primal and dual values, under working costs and bounds.
type vertex struct {
	basis
	cost, lower, upper []float64
	x                  []float64 // for a basic variable, current only after computeValues: its member has the value
	d                  []float64 // for a held variable, current only after computeDuals

	// These say that x, or d, was computed afresh from the problem's own data.
	valuesTrue, dualsTrue bool

	tolerance                   float64 // relative; the next two follow from it
	primalTol, dualTol          float64
	typicalBound, typicalCost   float64
	largestValue, largestDual   float64
	residualValue, residualDual float64 // what refinement left

	rhs                []sparse.Entry
	dense              []float64 // over the rows; zero between uses
	values, duals, sum lu.Stream
}

// typical is the usual size of the numbers in the lists.
func typical(lists ...[]float64) float64 {
	var mean lp.Mean
	for _, list := range lists {
		for _, v := range list {
			mean.Add(v)
		}
	}
	return mean.Value()
}

// setTolerance derives the absolute tolerances. They shrink with a model whose numbers are all small, and never ask
// for more digits than its largest numbers have.
func (v *vertex) setTolerance(tolerance float64) {
	v.tolerance = tolerance
	floor := rounding * max(1, tolerance/DefaultTolerance)
	v.primalTol = max(tolerance*min(1, max(v.largestValue, v.typicalBound)), floor*v.largestValue)
	v.dualTol = max(tolerance*min(1, max(v.largestDual, v.typicalCost)), floor*v.largestDual)
}

func (v *vertex) restoreCosts() {
	v.cost = append(v.cost[:0], v.problem.Cost...)
	v.typicalCost = typical(v.cost[:v.problem.Cols.Len()])
}

func (v *vertex) restoreBounds() {
	v.lower, v.upper = append(v.lower[:0], v.problem.Lower...), append(v.upper[:0], v.problem.Upper...)
	v.typicalBound = typical(v.lower, v.upper)
}

// forget makes the next restore compute everything afresh.
func (v *vertex) forget() { v.factored, v.valuesTrue, v.dualsTrue = false, false, false }

// restore returns to the problem's own costs and bounds, and computes whatever is not known for them.
func (v *vertex) restore() {
	m, n := v.problem.Size()
	v.x, v.d, v.dense = sparse.Resize(v.x, n+m), sparse.Resize(v.d, n+m), sparse.Resize(v.dense, m)
	if !v.factored && v.factorize() {
		v.valuesTrue, v.dualsTrue = false, false
	}
	if !v.dualsTrue {
		v.restoreCosts()
		v.computeDuals(true)
	}
	if !v.valuesTrue {
		v.restoreBounds()
		v.computeValues(true)
	}
	v.valuesTrue, v.dualsTrue = true, true
}

// rebuild factorises afresh, and recomputes the values under the working costs and bounds.
func (v *vertex) rebuild() {
	if v.factorize() {
		v.factor.Strict = true
	}
	v.computeDuals(false)
	v.computeValues(false)
}

// place puts a nonbasic variable on a bound: the one on its side if there is one, else the one that its reduced cost likes.
func (v *vertex) place(j int) {
	lower, upper, s := v.lower[j], v.upper[j], v.side[j]
	hasLower, hasUpper := lower >= -math.MaxFloat64, upper <= math.MaxFloat64
	switch {
	case lower == upper:
		v.side[j], v.x[j] = held, lower
	case hasLower && (s == atLower || !hasUpper || s != atUpper && v.d[j] >= 0):
		v.side[j], v.x[j] = atLower, lower
	case hasUpper:
		v.side[j], v.x[j] = atUpper, upper
	default:
		v.side[j], v.x[j] = free, 0
	}
}

// computeValues places the nonbasic variables and solves for the basic ones.
func (v *vertex) computeValues(refine bool) {
	for j, at := range v.position {
		switch {
		case at >= 0:
			v.x[j] = 0
		case v.side[j] == atLower && v.lower[j] == 0 && v.upper[j] > 0:
			v.x[j] = 0
		default:
			v.place(j)
		}
	}
	v.correctValues(v.valueResidual())
	v.largestValue = num.Largest(v.x)
	v.setTolerance(v.tolerance)
	for step := 0; refine; step++ {
		v.residualValue = v.valueResidual()
		if step == 2 || v.residualValue <= refineAbove*v.primalTol || step == 1 && v.residualValue <= v.primalTol {
			break
		}
		v.correctValues(v.residualValue)
	}
	for k, j := range v.head {
		b := &v.members[k]
		b.value, b.lower, b.upper = v.x[j], v.lower[j], v.upper[j]
	}
}

// valueResidual leaves r − A x in rhs, and returns its largest entry.
func (v *vertex) valueResidual() float64 {
	n := v.problem.Cols.Len()
	copy(v.dense, v.x[n:])
	for j, x := range v.x[:n] {
		if x != 0 {
			sparse.AddTo(v.dense, -x, v.problem.Cols.At(int32(j)))
		}
	}
	v.rhs = sparse.Pack(v.rhs[:0], v.dense)
	size := num.Largest(v.dense)
	clear(v.dense)
	return size
}

func (v *vertex) correctValues(residual float64) {
	unit := v.magnify(residual)
	for _, e := range v.factor.Solve(&v.values, v.rhs) {
		v.x[v.head[e.Index]] += unit * e.Value
	}
}

// magnify scales up a small rhs, of the given size, so that the solve does not drop it. It returns the way back.
func (v *vertex) magnify(size float64) float64 {
	if size >= 1 || size < 1e-300 {
		return 1
	}
	unit := math.Ldexp(1, math.Ilogb(size))
	for k := range v.rhs {
		v.rhs[k].Value /= unit
	}
	return unit
}

// computeDuals solves for the duals and prices every variable.
func (v *vertex) computeDuals(refine bool) {
	n := v.problem.Cols.Len()
	y := v.d[n:]
	clear(y)
	copy(v.d[:n], v.cost)
	residual := v.dualResidual()
	for step := 0; ; step++ {
		unit := v.magnify(residual)
		sparse.AddTo(y, unit, v.factor.SolveTransposed(&v.duals, v.rhs))
		for i, at := range v.position[n:] {
			if at >= 0 {
				y[i] = -v.cost[n+i]
			}
		}
		v.problem.Price(v.d, v.cost[:n])
		v.largestDual = num.Largest(y)
		v.setTolerance(v.tolerance)
		if !refine {
			break
		}
		residual = v.dualResidual()
		v.residualDual = residual
		if step == 2 || residual <= refineAbove*v.dualTol || step == 1 && residual <= v.dualTol {
			break
		}
	}
	for i, c := range v.cost[n:] {
		y[i] += c
	}
}

// dualResidual leaves in rhs the reduced costs of the basic variables, while the logical part of d holds the bare duals.
// It returns the largest.
func (v *vertex) dualResidual() (size float64) {
	n := int32(v.problem.Cols.Len())
	v.rhs = v.rhs[:0]
	for k, j := range v.head {
		r := v.d[j]
		if j >= n {
			r += v.cost[j]
		}
		if r != 0 {
			v.rhs = append(v.rhs, sparse.Entry{Index: int32(k), Value: r})
			if math.Abs(r) > size {
				size = math.Abs(r)
			}
		}
	}
	return size
}

// excess is how far the member is above its upper bound, or minus how far below its lower, if that is beyond tol.
func (b *member) excess(tol float64) float64 {
	if b.lower-b.value > tol {
		return b.value - b.lower
	}
	if b.value-b.upper > tol {
		return b.value - b.upper
	}
	return 0
}

// merit is the square of the member's excess over its weight.
func (b *member) merit(tol float64) float64 {
	excess := beyond(b.lower-b.value, b.value-b.upper, tol)
	return excess * excess / b.weight
}

// beyond is the larger of a and b if that exceeds tol, which is not negative, and else zero. It compares their bits as
// integers, which takes no branch.
func beyond(a, b, tol float64) float64 {
	larger := max(int64(math.Float64bits(a)), int64(math.Float64bits(b)))
	if larger <= int64(math.Float64bits(tol)) {
		larger = 0
	}
	return math.Float64frombits(uint64(larger))
}

// gain is the rate at which moving a variable on this side lowers the cost.
func (s side) gain(d float64) float64 {
	if s == free {
		return math.Abs(d)
	}
	return -float64(s) * d
}

func (v *vertex) boxed(j int) bool { return v.upper[j]-v.lower[j] <= math.MaxFloat64 }

func (v *vertex) primalInfeasibilities() (count int) {
	for k := range v.members {
		if v.members[k].excess(v.primalTol) != 0 {
			count++
		}
	}
	return count
}

// dualInfeasibilities counts the reduced costs of the wrong sign, and those of them that no bound flip can mend.
func (v *vertex) dualInfeasibilities() (count, unboxed int) {
	for j, s := range v.side {
		if s.gain(v.d[j]) > v.dualTol {
			count++
			if !v.boxed(j) {
				unboxed++
			}
		}
	}
	return count, unboxed
}

// flip moves a boxed variable to its other bound, and adds the effect to rhs.
func (v *vertex) flip(j int32) {
	to := v.upper[j]
	if v.side[j] == atUpper {
		to = v.lower[j]
	}
	step := to - v.x[j]
	v.side[j], v.x[j] = -v.side[j], to
	for _, e := range v.column(j) {
		v.rhs = append(v.rhs, sparse.Entry{Index: e.Index, Value: step * e.Value})
	}
}

// swap completes a pivot: j takes the position with the given value, and the variable there leaves at a bound.
func (v *vertex) swap(position, j int32, pivot, value float64, toUpper bool) {
	out, b := v.head[position], &v.members[position]
	v.exchange(position, j, pivot)
	v.side[out], v.x[out] = atLower, b.lower
	if toUpper {
		v.side[out], v.x[out] = atUpper, b.upper
	}
	if b.lower == b.upper {
		v.side[out] = held
	}
	*b = member{value, v.lower[j], v.upper[j], max(minWeight, b.weight/(pivot*pivot))}
}

// doubtful reports whether a pivot, as found in its column and in its row, calls for fresh factors.
func (v *vertex) doubtful(inColumn, inRow float64) bool {
	size := math.Abs(inColumn)
	return v.factor.Updates() > 0 && (size < safePivot || math.Abs(inColumn-inRow) > pivotMismatch*size)
}
