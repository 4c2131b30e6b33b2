package lp

import (
	"math"

	"github.com/colgen/colgen/master/internal/sparse"
)

// A Flaw is the largest relative error of one kind, in original units, and the variable that has it.
type Flaw struct {
	Size     float64
	Variable int
}

func (f *Flaw) note(size float64, j int) {
	if size > f.Size || size != size {
		f.Size, f.Variable = size, j
	}
}

// floor is the size that errors are compared with where the terms of their own sum are smaller: one, unless the largest
// number of the answer is below one or is huge.
func floor(largest float64) float64 {
	if largest > 0 && largest < 1 {
		return largest
	}
	return max(1, largest/hugeValue)
}

// valueFloor and dualFloor are floors for an answer's values and duals. Where those are zero, or just rounding, the
// model's own bounds or costs tell what is small.
func (p *Problem) valueFloor(x []float64) float64 {
	largest := p.largestValue(x)
	if largest < 1 {
		largest = max(largest, min(1, p.typicalBound()))
	}
	return floor(largest)
}

func (p *Problem) dualFloor(d []float64) float64 {
	largest := p.largestDual(d)
	if largest < 1 {
		largest = max(largest, min(1, p.typicalCost()))
	}
	return floor(largest)
}

// typicalBound and typicalCost are in original units.
func (p *Problem) typicalBound() float64 {
	var mean Mean
	for j, scale := range p.Scale {
		mean.Add(p.Lower[j] * scale)
		mean.Add(p.Upper[j] * scale)
	}
	return mean.Value()
}

func (p *Problem) typicalCost() float64 {
	var mean Mean
	for j, scale := range p.Scale {
		mean.Add(p.Cost[j] / scale)
	}
	return mean.Value()
}

// terms is the sum of the sizes of the terms of v·x.
func terms(v []sparse.Entry, x []float64) float64 {
	sum := 0.0
	for _, e := range v {
		sum += math.Abs(e.Value * x[e.Index])
	}
	return sum
}

// largestValue and largestDual are maximum norms in original units.
func (p *Problem) largestValue(x []float64) (largest float64) {
	for j, v := range x {
		if v = math.Abs(v * p.Scale[j]); v > largest {
			largest = v
		}
	}
	return largest
}

func (p *Problem) largestDual(d []float64) (largest float64) {
	for j := p.Cols.Len(); j < len(d); j++ {
		if v := math.Abs(d[j] / p.Scale[j]); v > largest {
			largest = v
		}
	}
	return largest
}

// primalFlaw measures how far x, with its activities, is outside its bounds.
func (p *Problem) primalFlaw(x []float64) (flaw Flaw) {
	n, least := p.Cols.Len(), 0.0
	lower, upper := p.Lower[:len(x)], p.Upper[:len(x)]
	for j, v := range x {
		if v >= lower[j] && v <= upper[j] {
			continue
		}
		if least == 0 {
			least = p.valueFloor(x)
		}
		excess, size := max(lower[j]-v, v-upper[j]), math.Abs(v)+least/p.Scale[j]
		if j >= n && !(excess <= flaw.Size*size) {
			size = terms(p.Rows.At(int32(j-n)), x) + least/p.Scale[j]
		}
		flaw.note(excess/size, j)
	}
	return flaw
}

// dualFlaw measures the reduced costs d, with their duals, whose signs call for a bound that is infinite. It also
// returns the gap: by how much the cost of x exceeds the bound that the duals prove.
func (p *Problem) dualFlaw(x, d []float64) (flaw Flaw, gap float64) {
	n, least := p.Cols.Len(), 0.0
	for j, dj := range d {
		bound := p.Lower[j]
		if dj < 0 {
			bound = p.Upper[j]
		}
		if dj == 0 || x[j] == bound {
			continue
		}
		if least == 0 {
			least = p.dualFloor(d)
		}
		size := least * p.Scale[j]
		if j < n && math.Abs(dj) > noise*size {
			size += math.Abs(p.Cost[j]) + terms(p.Cols.At(int32(j)), d[n:])
		}
		switch relative := math.Abs(dj) / size; {
		case relative <= noise:
		case math.IsInf(bound, 0) || relative != relative:
			flaw.note(relative, j)
		default:
			gap += dj * (x[j] - bound)
		}
	}
	return flaw, gap
}

// relativeGap compares a gap with the objective at x, or with the rounding in it and in the duals' bound if that is more.
func (p *Problem) relativeGap(x, d []float64, gap float64) float64 {
	if gap == 0 {
		return 0
	}
	var objective, size float64
	n := p.Cols.Len()
	for j, v := range x {
		objective += p.Cost[j] * v
		size += math.Abs(p.Cost[j] * v)
		if j >= n && d[j] != 0 {
			size += math.Abs(d[j] * v)
		}
	}
	return math.Abs(gap) / (math.Abs(objective) + floor(size))
}
