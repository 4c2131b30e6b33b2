package chart

import (
	"math"
	"strconv"
)

// An Axis is the range of the data in one direction.
type Axis struct {
	Min, Max float64
	Label    string
	Ticks    []Tick // nil for round numbers, and empty for none
}

// A Tick labels a value on an axis.
type Tick struct {
	Value float64
	Label string
}

func (a *Axis) include(v float64) {
	if math.Abs(v) <= math.MaxFloat64 {
		a.Min, a.Max = min(a.Min, v), max(a.Max, v)
	}
}

func (a *Axis) span() float64 { return a.Max - a.Min }

// share is how far along the axis a value is, from 0 to 1.
func (a *Axis) share(v float64) float64 { return (v - a.Min) / a.span() }

// widen gives the axis a length, about the same middle.
func (a *Axis) widen(span float64) {
	middle := a.Min + a.span()/2
	a.Min, a.Max = middle-span/2, middle+span/2
}

// open gives a length to an axis that has none, or too little for its numbers to show.
func (a *Axis) open() {
	if !(a.span() >= 0 && a.span() <= math.MaxFloat64) {
		a.Min, a.Max = 0, 1
	} else if a.span() <= 1e-9*math.Abs(a.Max)+1e-300 {
		a.widen(max(2, 1e-3*math.Abs(a.Max)))
	}
}

// roundTicks are the multiples of 1, 2 or 5 times a power of ten, at most seven of them.
func (a *Axis) roundTicks() (ticks []Tick) {
	const mostSteps = 6
	step := math.Pow(10, math.Floor(math.Log10(a.span()/mostSteps)))
	for _, factor := range []float64{2, 2.5, 2} {
		if a.span() > mostSteps*step {
			step *= factor
		}
	}
	for k := math.Ceil(a.Min/step - 1e-9); k <= a.Max/step+1e-9; k++ {
		v := k*step + 0 // never a negative zero
		ticks = append(ticks, Tick{v, strconv.FormatFloat(v, 'g', 12, 64)})
	}
	return ticks
}
