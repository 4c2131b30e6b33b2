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
		var mean Mean
		for j, scale := range p.Scale {
			mean.Add(p.Lower[j] * scale)
			mean.Add(p.Upper[j] * scale)
		}
		largest = max(largest, min(1, mean.Value()))
	}
	return floor(largest)
}

func (p *Problem) dualFloor(d []float64) float64 {
	largest := p.largestDual(d)
	if largest < 1 {
		var mean Mean
		for j, scale := range p.Scale {
			mean.Add(p.Cost[j] / scale)
		}
		largest = max(largest, min(1, mean.Value()))
	}
	return floor(largest)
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

// PrimalFlaw measures how far x, with its activities, is outside its bounds.
func (p *Problem) PrimalFlaw(x []float64) (flaw Flaw) {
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

// DualFlaw measures the reduced costs d, with their duals, whose signs call for a bound that is infinite. It also
// returns the gap: by how much the cost of x exceeds the bound that the duals prove.
func (p *Problem) DualFlaw(x, d []float64) (flaw Flaw, gap float64) {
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

// RelativeGap compares a gap with the objective at x, or with the rounding in it and in the duals' bound if that is more.
func (p *Problem) RelativeGap(x, d []float64, gap float64) float64 {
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

// FarkasFlaw judges weights on the rows, given in the logical part of d, as a proof of infeasibility. It fills in the
// structural part: minus the weighted sum of the rows. The flaw is the largest coefficient that calls for an infinite
// bound, and the margin is by how much the sum cannot be met, as a multiple of what rounding could explain.
func (p *Problem) FarkasFlaw(d []float64) (flaw Flaw, margin float64) {
	p.Price(d, nil)
	n, largest := p.Cols.Len(), p.largestDual(d)
	var sum, size float64
	for j, dj := range d {
		if dj == 0 {
			continue
		}
		bound := p.Lower[j]
		if dj < 0 {
			bound = p.Upper[j]
		}
		if bound == 0 {
			continue
		}
		reach := math.Abs(dj)
		if j < n {
			reach = terms(p.Cols.At(int32(j)), d[n:])
		}
		switch {
		case math.IsInf(bound, 0) && j < n:
			entry := 0.0
			for _, e := range p.Cols.At(int32(j)) {
				entry = max(entry, math.Abs(e.Value*p.Scale[n+int(e.Index)]))
			}
			flaw.note(math.Abs(dj)/(reach+rayFloor*largest*entry), j)
		case math.IsInf(bound, 0):
			flaw.note(1, j)
		case math.Abs(dj) > noise*reach || dj != dj:
			sum += dj * bound
			size += reach * math.Abs(bound)
		}
	}
	if size == 0 {
		return flaw, 0
	}
	return flaw, sum / (noise * size)
}

// RayFlaw judges the structural part of ray as a direction without end. It fills in the logical part. The flaw is the
// largest move towards a finite bound, and the margin is the fall in cost, as a multiple of what such moves could explain.
func (p *Problem) RayFlaw(ray []float64) (flaw Flaw, margin float64) {
	p.Activate(ray)
	n := p.Cols.Len()
	largest := p.largestValue(ray[:n])
	var fall, size float64
	for j, v := range ray {
		fall -= p.Cost[j] * v
		size += math.Abs(p.Cost[j] * v)
		if v == 0 || v > 0 && math.IsInf(p.Upper[j], 1) || v < 0 && math.IsInf(p.Lower[j], -1) {
			continue
		}
		if j < n {
			flaw.note(1, j)
			continue
		}
		row, entry := p.Rows.At(int32(j-n)), 0.0
		for _, e := range row {
			entry = max(entry, math.Abs(e.Value/p.Scale[e.Index]))
		}
		flaw.note(math.Abs(v)/(terms(row, ray)+rayFloor*largest*entry), j)
	}
	if size == 0 {
		return flaw, 0
	}
	return flaw, fall / (max(noise, flaw.Size) * size)
}

// Cancelled reports whether entry j of a Farkas ray's d is zero but for rounding.
func (p *Problem) Cancelled(d []float64, j int) bool {
	n := p.Cols.Len()
	return d[j] == 0 || j < n && math.Abs(d[j]) <= noise*terms(p.Cols.At(int32(j)), d[n:])
}
