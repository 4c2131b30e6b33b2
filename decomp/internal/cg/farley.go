package cg

import (
	"slices"

	"github.com/colgen/colgen/decomp/internal/rmp"
)

// farley is the bound of Farley, "A note on bounding a class of linear programming problems, including cutting stock
// problems" (1990), for any blocks. A block that may be used far more often than it is makes L(y) very weak, since its
// least price m(y) < 0 counts for every use. If that price is positive at zero duals, then by concavity
//
//	m(θy) ≥ θ·m(y) + (1-θ)·m(0) = 0   for θ = m(0) / (m(0) - m(y)),
//
// and L(θy) needs no further call to an oracle. It returns nil where there is no such θ.
func (s *Solver) farley(l *lagrangian) *lagrangian {
	m, theta := s.Master, 1.0
	if s.atZero == nil || m.HasFixings() || len(m.Distinct) > 0 {
		return nil
	}
	for k, least := range l.Least {
		b := &m.Blocks[k]
		if least < 0 && s.atZero[k] > 0 && b.Upper > max(1, b.Lower) {
			theta = min(theta, s.atZero[k]/(s.atZero[k]-least))
		}
	}
	if !(theta > 0 && theta < 1) {
		return nil
	}
	scaled := &lagrangian{Proof: Proof{Prices: m.PricesAt(rmp.Combine(theta, l.Prices.Duals, 0, nil)), Least: slices.Clone(l.Least)}}
	for k := range scaled.Least {
		scaled.Least[k] = theta*l.Least[k] + (1-theta)*s.atZero[k]
	}
	scaled.sum(m)
	return scaled
}
