package mip

import (
	"math"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/internal/lp"
	"github.com/colgen/colgen/master/mip/internal/milp"
)

// The search has absolute tolerances, so numbers are brought into a range that suits them. Those that are in it
// already stay as they are, which keeps integer data integer.
const (
	smallestUnit = 1.0 / 16
	largestUnit  = 1 << 16

	// scalingPasses is how often the sizes of rows and of variables are estimated from each other.
	scalingPasses = 6
)

// A scaled is a model as the search sees it: a minimisation with no constant, in units that differ from the model's by
// powers of two. Such scaling is exact, so a check of the one is a check of the other.
type scaled struct {
	milp.Problem
	unit     []float64 // of each variable; 1 for an integer
	costUnit float64   // negative when maximising
	offset   float64
}

func newScaled(m *master.Model) *scaled {
	n := len(m.Vars)
	s := &scaled{unit: make([]float64, n)}
	s.Integer = make([]bool, n)
	for j, v := range m.Vars {
		s.Integer[j], s.unit[j] = v.Integer, 1
	}
	s.setVariables(m)
	var sum milp.Sum
	for _, r := range m.Rows {
		sum.Clear()
		for _, t := range r.Terms {
			sum.Add(int32(t.Var), t.Coef)
		}
		row := milp.Row{Terms: sum.AppendTo(make([]milp.Term, 0, len(r.Terms)))}
		row.Lower, row.Upper = lp.Open(r.Lower, r.Upper)
		s.Rows = append(s.Rows, row)
	}
	for j, size := range s.sizes() {
		s.unit[j] = unitFor(size)
	}
	for i := range s.Rows {
		s.scaleRow(&s.Rows[i])
	}
	s.setVariables(m)
	return s
}

// unitFor is the power of two in which a number of this size is within the range.
func unitFor(size float64) float64 {
	switch {
	case size < smallestUnit:
		return math.Ldexp(1, math.Ilogb(size))
	case size > largestUnit:
		return math.Ldexp(1, math.Ilogb(size)) / largestUnit
	}
	return 1
}

// sizes estimates the usual value of each continuous variable, such that the terms and the sides of each row are alike
// in size. Integer variables count as 1.
func (s *scaled) sizes() []float64 {
	sizes := make([]float64, len(s.unit))
	copy(sizes, s.unit)
	means := make([]lp.Mean, len(sizes))
	for range scalingPasses {
		clear(means)
		for _, row := range s.Rows {
			var size lp.Mean
			size.Add(nearerSide(row.Lower, row.Upper))
			for _, t := range row.Terms {
				size.Add(t.Value * sizes[t.Index])
			}
			rowSize := size.Value()
			for _, t := range row.Terms {
				means[t.Index].Add(rowSize / t.Value)
			}
		}
		for j := range sizes {
			if !s.Integer[j] {
				sizes[j] = means[j].Value()
			}
			reach := max(math.Abs(s.Lower[j]), math.Abs(s.Upper[j]))
			if !s.Integer[j] && reach > 0 {
				sizes[j] = min(sizes[j], reach)
			}
		}
	}
	return sizes
}

func nearerSide(lower, upper float64) float64 { return min(math.Abs(lower), math.Abs(upper)) }

// scaleRow brings the coefficients of the continuous variables into the range. A row of integer variables is only ever
// scaled up, so that a small excess over a large right-hand side stays beyond the tolerance.
func (s *scaled) scaleRow(row *milp.Row) {
	largest, largestContinuous := 0.0, 0.0
	for k, t := range row.Terms {
		row.Terms[k].Value *= s.unit[t.Index]
		size := math.Abs(row.Terms[k].Value)
		largest = max(largest, size)
		if !s.Integer[t.Index] {
			largestContinuous = max(largestContinuous, size)
		}
	}
	unit := 1.0
	switch {
	case largestContinuous > largestUnit:
		unit = unitFor(largestContinuous)
	case largest > 0:
		unit = min(1, unitFor(largest))
	case max(row.Lower, -row.Upper) > 0: // an empty row that fails, by however little
		row.Lower = 1
	}
	for k := range row.Terms {
		row.Terms[k].Value /= unit
	}
	row.Lower, row.Upper = row.Lower/unit, row.Upper/unit
}

// setVariables takes the objective and the bounds from the model, into new slices.
func (s *scaled) setVariables(m *master.Model) {
	n := len(m.Vars)
	s.Cost, s.Lower, s.Upper = make([]float64, n), make([]float64, n), make([]float64, n)
	var usual lp.Mean
	largest := 0.0
	for j, v := range m.Vars {
		lower, upper := lp.Open(v.Lower, v.Upper)
		if v.Integer {
			lower, upper = math.Ceil(lower-milp.Accuracy)+0, math.Floor(upper+milp.Accuracy)
		}
		s.Cost[j], s.Lower[j], s.Upper[j] = v.Cost*s.unit[j], lower/s.unit[j], upper/s.unit[j]
		usual.Add(s.Cost[j])
		largest = max(largest, math.Abs(s.Cost[j]))
	}
	s.costUnit, s.offset = m.Sense.Sign()*unitFor(max(usual.Value(), largest/largestUnit)), m.Offset
	for j := range s.Cost {
		s.Cost[j] /= s.costUnit
	}
}

// toModel and fromModel convert a value of the objective.
func (s *scaled) toModel(value float64) float64 { return value*s.costUnit + s.offset }

func (s *scaled) fromModel(value float64) float64 { return (value - s.offset) / s.costUnit }

// pointToModel and pointFromModel convert values of the variables.
func (s *scaled) pointToModel(x []float64) []float64 {
	values := make([]float64, len(x))
	for j, unit := range s.unit {
		values[j] = x[j] * unit
	}
	return values
}

func (s *scaled) pointFromModel(values []float64) []float64 {
	x := make([]float64, len(values))
	for j, unit := range s.unit {
		x[j] = values[j] / unit
	}
	return x
}

// gap is the absolute gap, in the search's units, for a relative one. Near zero it is relative to 1, or to the unit of
// the costs if that is less.
func (s *scaled) gap(relative, objective float64) float64 {
	unit := math.Abs(s.costUnit)
	return relative * max(math.Abs(s.toModel(objective)), min(1, unit)) / unit
}
