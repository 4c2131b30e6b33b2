package lp

import "math"

// farkasFlaw judges weights on the rows, given in the logical part of d, as a proof of infeasibility. It fills in the
// structural part: minus the weighted sum of the rows. The flaw is the largest coefficient that calls for an infinite
// bound, and the margin is by how much the sum cannot be met, as a multiple of what rounding and such coefficients
// could explain.
func (p *Problem) farkasFlaw(d []float64) (flaw Flaw, margin float64) {
	p.Price(d, nil)
	n, largest := p.Cols.Len(), p.largestDual(d)
	var sum, size, leak float64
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
			leak += math.Abs(dj) / p.Scale[j]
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
	if leak > 0 {
		leak *= far * p.typicalBound()
	}
	return flaw, sum / (noise*size + leak)
}

// rayFlaw judges the structural part of ray as a direction without end. It fills in the logical part. The flaw is the
// largest move towards a finite bound, and the margin is the fall in cost, as a multiple of what such moves could explain.
func (p *Problem) rayFlaw(ray []float64) (flaw Flaw, margin float64) {
	p.Activate(ray)
	n := p.Cols.Len()
	largest := p.largestValue(ray[:n])
	var fall, size, leak float64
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
		leak += math.Abs(v) * p.Scale[j]
	}
	if size == 0 {
		return flaw, 0
	}
	if leak > 0 {
		leak *= far * p.typicalCost()
	}
	return flaw, fall / (max(noise, flaw.Size)*size + leak)
}

// Cancelled reports whether entry j of a Farkas ray's d is zero but for rounding.
func (p *Problem) Cancelled(d []float64, j int) bool {
	n := p.Cols.Len()
	return d[j] == 0 || j < n && math.Abs(d[j]) <= noise*terms(p.Cols.At(int32(j)), d[n:])
}
