package presolve

import (
	"math"

	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/master/internal/sparse"
)

// reduceRows removes the rows that are mere bounds, that always hold, or that hold only at one point.
func (w *work) reduceRows() {
	for i := w.n; int(i) < len(w.gone) && w.goOn(i); i++ {
		if !w.gone[i] && w.changed[i] {
			w.changed[i] = false
			w.reduceRow(i)
		}
	}
}

func (w *work) reduceRow(i int32) {
	if w.size[i] == 1 {
		e := w.line(i)[0]
		if w.transfer(i, e.Index, e.Value) && w.lower[e.Index] == w.upper[e.Index] {
			w.fix(e.Index, false)
		}
		return
	}
	a, lower, upper := w.activity(i), w.lower[i], w.upper[i]
	low, high := a.least, a.most
	lowerHolds := !num.Finite(lower) || low.infinite == 0 && low.sum >= lower-closeTo*low.size
	upperHolds := !num.Finite(upper) || high.infinite == 0 && high.sum <= upper+closeTo*high.size
	switch {
	case lowerHolds && upperHolds:
		w.dropRow(i)
	case low.infinite == 0 && math.Abs(low.sum-upper) <= cancelled*low.size:
		w.force(i, true)
	case high.infinite == 0 && math.Abs(high.sum-lower) <= cancelled*high.size:
		w.force(i, false)
	default:
		for _, e := range w.line(i) {
			w.changed[e.Index] = true
		}
	}
}

func (w *work) dropRow(i int32) {
	w.history.add(step{kind: dropped, row: i}, nil, nil)
	w.remove(i)
}

// transfer removes row i, which is a times variable j, and moves its bounds to j. That may be a row's logical variable.
// It reports false, and does nothing, if the bounds would cross.
func (w *work) transfer(i, j int32, a float64) bool {
	lower, upper := w.lower[i]/a, w.upper[i]/a
	if a < 0 {
		lower, upper = upper, lower
	}
	s := step{kind: transferred, row: i, col: j, pivot: a, newLower: lower > w.lower[j], newUpper: upper < w.upper[j]}
	lower, upper = max(lower, w.lower[j]), min(upper, w.upper[j])
	if slack := closeTo * math.Abs(lower); lower > upper+slack || math.IsInf(lower, 1) || math.IsInf(upper, -1) {
		return false
	} else if lower >= upper-slack && num.Finite(lower) {
		if s.fixed = true; s.newLower {
			lower = upper
		}
		upper = lower
	}
	w.history.add(s, nil, nil)
	w.remove(i)
	if s.newLower || s.newUpper {
		w.setBounds(j, lower, upper)
	}
	return true
}

// force removes a row that can just reach its upper bound, or its lower, and fixes its variables where it does.
func (w *work) force(i int32, atUpper bool) {
	row := w.line(i)
	for _, e := range row {
		if w.lower[e.Index] == w.upper[e.Index] {
			w.fix(e.Index, false)
		}
	}
	row = w.line(i)
	w.history.add(step{kind: forced, row: i, atUpper: atUpper}, row, nil)
	w.remove(i)
	for _, e := range row {
		w.fix(e.Index, atUpper == (e.Value < 0))
	}
}

// mergeParallelRows keeps one of the rows that are multiples of each other.
func (w *work) mergeParallelRows() {
	first := make(map[uint64]int32, w.left/2)
	dense := make([]float64, w.n)
	for i := w.n; int(i) < len(w.gone) && w.goOn(i); i++ {
		if w.gone[i] || w.size[i] < 2 {
			continue
		}
		key := direction(w.line(i))
		other, seen := first[key]
		if !seen {
			first[key] = i
		} else if a := multiple(w.line(i), w.line(other), dense); a != 0 {
			w.transfer(i, other, a)
		}
	}
}

// direction hashes a line so that its order and its scale do not count.
func direction(line []sparse.Entry) (hash uint64) {
	lead := line[0]
	for _, e := range line {
		if e.Index < lead.Index {
			lead = e
		}
	}
	for _, e := range line {
		h := (uint64(math.Float32bits(float32(e.Value/lead.Value)))<<32 | uint64(e.Index)) * 0x9e3779b97f4a7c15
		hash += h ^ h>>29
	}
	return hash
}

// multiple returns a if u is a times v, and else zero. Dense is zero before and after.
func multiple(u, v []sparse.Entry, dense []float64) float64 {
	sparse.Scatter(dense, v)
	defer sparse.Unscatter(dense, v)
	a := u[0].Value / dense[u[0].Index]
	if len(u) != len(v) || !num.Finite(a) {
		return 0
	}
	for _, e := range u {
		if minus(e.Value, a*dense[e.Index]) != 0 {
			return 0
		}
	}
	return a
}
