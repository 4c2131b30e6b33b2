package decomp

import (
	"github.com/colgen/colgen/internal/num"
)

// A smoother prices between the master's duals and the best duals so far, and adjusts the blend as it goes.
// See Wentges (1997), and for the adjustment Pessoa, Sadykov, Uchoa and Vanderbeck, "Automation and combination of
// linear-programming based stabilization techniques in column generation" (2018).
type smoother struct {
	share float64 // of the centre in the blend

	centred bool
	centre  duals
	merit   float64 // the Lagrangian at the centre, as far as the columns seen there tell

	lastMerit float64
}

const (
	firstShare = 0.5
	maxShare   = 0.95
	shareStep  = 0.1
)

// reset forgets the centre, whose rows may not hold at another node.
func (s *smoother) reset() { *s = smoother{share: firstShare} }

// trial gives the duals to price at, after that many trials in a row found nothing for the master.
// It reports false when they are the master's own, which each miss brings nearer.
func (s *smoother) trial(own duals, misses int) (duals, bool) {
	share := 1 - float64(misses+1)*(1-s.share)
	if !s.centred || share < shareStep/2 {
		return nil, false
	}
	return blend(share, s.centre, own), true
}

// update moves the centre to the quote if that is better, and adjusts the share by the Lagrangian's slope there:
// if it still rises towards the master's duals, the centre had too much weight.
func (s *smoother) update(st *store, q *quote, own *prices, misses int) {
	merit, towards := st.lagrangianPoint(q.prices, own)
	s.lastMerit = merit
	if s.centred && misses == 0 {
		switch {
		case q.prices == own && merit > s.merit:
		case q.prices != own && towards > merit:
			s.share = max(0, s.share-shareStep)
		default:
			s.share = min(maxShare, s.share+shareStep*(1-s.share))
		}
	}
	if merit > -inf && (!s.centred || merit > s.merit) {
		s.centred, s.centre, s.merit = true, q.prices.duals, merit
	}
}

// missed moves the centre to a trial that gave the master nothing. Such a trial is always better than the centre,
// unless a heuristic oracle made the centre look too good.
func (s *smoother) missed(q *quote) {
	if s.lastMerit > -inf {
		s.centre, s.merit = q.prices.duals, s.lastMerit
	}
}

// lagrangianPoint takes the cheapest column seen in each block at the prices that were just asked, and values that
// choice at those prices and at others. It is an estimate, and needs no proof from the oracles: a block without a
// limit counts as used as often as the master uses it.
func (s *store) lagrangianPoint(asked, other *prices) (atAsked, atOther float64) {
	atAsked, atOther = asked.constant, other.constant
	for _, c := range s.plain {
		value := asked.cheapestValue(c)
		if !num.Finite(value) {
			return -inf, -inf
		}
		atAsked += value * asked.elements[c.Elements[0]]
		atOther += value * other.elements[c.Elements[0]]
	}
	var (
		chosen []*column
		times  []float64
	)
	for k := range s.blocks {
		b := &s.blocks[k]
		if b.cheapest == nil {
			continue
		}
		use := b.min
		if b.cheapest.price < 0 {
			if use = b.max; b.min < b.max && b.max > 1 {
				use = min(b.max, max(1, b.use()))
			}
		}
		if use > 0 {
			atAsked += use * b.cheapest.price
			chosen, times = append(chosen, b.cheapest), append(times, use)
		}
	}
	if asked == other {
		return atAsked, atAsked
	}
	other.evaluate(chosen)
	for i, c := range chosen {
		atOther += times[i] * c.price
	}
	return atAsked, atOther
}
