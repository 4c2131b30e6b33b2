package primal

import (
	"context"

	"github.com/colgen/colgen/master/mip/internal/relax"
)

// A heuristic looks for solutions until the meter reads end. It may leave the domain narrowed and the basis changed.
type heuristic interface {
	// suits reports whether the heuristic can start from the scene.
	suits(s *Scene) bool
	run(ctx context.Context, s *Scene, end int64)
}

// A Portfolio runs heuristics in turn. Each gets work in proportion to its weight and to its successes.
type Portfolio struct {
	Scene

	// Work is what all heuristics have taken, and Successes the number of their runs that improved the best solution.
	Work      int64
	Successes int

	members  []*member
	bookmark relax.Bookmark
}

type member struct {
	heuristic
	weight    float64
	work      int64
	successes int
}

// NewPortfolio prepares the heuristics. Those that start a search of their own are left out unless nested is set.
func NewPortfolio(scene Scene, nested bool) *Portfolio {
	p := &Portfolio{Scene: scene}
	p.prepare()
	add := func(h heuristic, weight float64) {
		p.members = append(p.members, &member{heuristic: h, weight: weight})
	}
	add(&rounding{}, 0.3)
	add(&dive{rule: byPseudoCost}, 1)
	add(&jump{}, 1)
	add(&dive{rule: byLocks}, 0.5)
	add(&pump{}, 1)
	if nested {
		add(&neighbourhood{fix: byRelaxation, share: firstShare}, 1.5)
		add(&neighbourhood{fix: byAgreement, share: firstShare, improves: true}, 3)
		add(&neighbourhood{fix: byConnection, share: firstShare, improves: true}, 2)
	}
	add(&dive{rule: byVectorLength}, 0.5)
	add(&dive{rule: byGuide, guided: true}, 0.5)
	return p
}

// Round tries the cheapest heuristic, on an optimum of the relaxation with these fractional variables.
func (p *Portfolio) Round(ctx context.Context, x []float64, fractional []int32) {
	p.roundFreely(ctx, x, fractional)
}

// RunOne runs the heuristic that is the furthest behind its share, from the optimum x of the relaxation, for at most
// so much work. It leaves the domain and the basis as they were, but not the relaxation's X and Bound.
func (p *Portfolio) RunOne(ctx context.Context, x []float64, work int64) {
	p.X = x
	var next *member
	for _, m := range p.members {
		if m.suits(&p.Scene) && (next == nil || m.used() < next.used()) {
			next = m
		}
	}
	start, mark, cutoff := p.Meter.Work, p.Domain.Mark(), p.Search.Cutoff()
	p.LP.Remember(&p.bookmark)
	next.run(ctx, &p.Scene, start+work)
	p.Domain.Undo(mark)
	p.LP.Return(&p.bookmark)
	next.work += p.Meter.Work - start
	p.Work += p.Meter.Work - start
	if p.Search.Cutoff() < cutoff {
		next.successes++
		p.Successes++
	}
}

func (m *member) used() float64 { return float64(m.work) / (m.weight * float64(1+m.successes)) }
