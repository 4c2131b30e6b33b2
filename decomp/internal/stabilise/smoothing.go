package stabilise

import (
	"math"
	"slices"

	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/decomp/internal/rmp"
)

// The first α and its step are those of Pessoa et al. Above maxAlpha the trials hardly leave the centre.
const firstAlpha, alphaStep, maxAlpha = 0.5, 0.1, 0.95

// smoothing prices at α·centre + (1-α)·own, where the centre is the best duals so far, and adjusts α as it goes.
// See Wentges (1997), and for the adjustment Pessoa, Sadykov, Uchoa and Vanderbeck, "Automation and combination of
// linear-programming based stabilization techniques in column generation" (2018).
type smoothing struct {
	rows    []rmp.Row
	alpha   float64
	centred bool
	centre  rmp.Duals
	value   float64   // the Lagrangian at the centre
	ascent  []float64 // the subgradient there, or nil
	last    Observation
}

// Trial takes 1 - (k+1)(1-α) for α after k mis-pricings, and twists the first trial.
func (s *smoothing) Trial(own rmp.Duals, misprices int) (rmp.Duals, bool) {
	alpha := 1 - float64(misprices+1)*(1-s.alpha)
	if !s.centred || alpha < alphaStep/2 {
		return nil, false
	}
	if misprices == 0 && s.ascent != nil && !slices.ContainsFunc(own, notLinking) {
		if trial := twist(Dense(s.centre, len(s.rows)), Dense(own, len(s.rows)), s.ascent, alpha); trial != nil {
			return Sparse(trial, s.rows), true
		}
	}
	return rmp.Combine(alpha, s.centre, 1-alpha, own), true
}

func notLinking(d rmp.Dual) bool { return d.Row.Def.Kind != pool.Linking }

// Observe moves the centre to better duals, and adjusts α by the Lagrangian's slope: if it still rises towards the
// master's duals, the centre had too much weight.
func (s *smoothing) Observe(o Observation) {
	s.last = o
	if s.centred && o.Misprices == 0 {
		switch {
		case !o.Trial && o.Value > s.value:
		case o.Trial && o.Rising:
			s.alpha = max(0, s.alpha-alphaStep)
		default:
			s.alpha = min(maxAlpha, s.alpha+alphaStep*(1-s.alpha))
		}
	}
	if !s.centred || o.Value > s.value {
		s.centreOnLast()
		if o.Subgradient != nil && !math.IsInf(o.Value, -1) {
			s.ascent = o.Subgradient()
		}
	}
}

// Mispriced moves the centre to the trial. That is always better than the centre, unless a heuristic oracle made the
// centre look too good.
func (s *smoothing) Mispriced() { s.centreOnLast() }

func (s *smoothing) centreOnLast() {
	if !math.IsInf(s.last.Value, -1) {
		s.centred, s.centre, s.value, s.ascent = true, s.last.Duals, s.last.Value, nil
	}
}

func (s *smoothing) Recentre(y rmp.Duals, value float64) {
	*s = smoothing{rows: s.rows, alpha: firstAlpha, centred: true, centre: y, value: value}
}
