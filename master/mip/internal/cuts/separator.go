package cuts

import (
	"context"

	"github.com/colgen/colgen/master/mip/internal/clique"
	"github.com/colgen/colgen/master/mip/internal/milp"
	"github.com/colgen/colgen/master/mip/internal/relax"
)

// A family is one kind of cut. It offers what it finds to the generator, until the meter reads end.
type family interface {
	separate(ctx context.Context, at *point, g *generator, end int64)
}

// In one round a family may work as much as passesPerFamily passes over the problem, and leastWork in any case.
const (
	passesPerFamily = 300
	leastWork       = 2_000_000
)

// A Separator fills a pool with cuts for one problem.
type Separator struct {
	Pool Pool

	problem      *milp.Problem
	implications []milp.Implication
	lp           *relax.LP
	meter        *milp.Meter

	families  []family // made when first needed
	bounds    variableBounds
	at        point
	generator generator
}

// New makes a Separator for the optima of the relaxation.
func New(p *milp.Problem, implications []milp.Implication, lp *relax.LP, meter *milp.Meter) *Separator {
	s := &Separator{problem: p, implications: implications, lp: lp, meter: meter}
	s.Pool = Pool{known: map[uint64]*pooled{}, meter: meter}
	s.generator = generator{transformer: transformer{at: &s.at}, rounder: rounder{meter: meter}, pool: &s.Pool, meter: meter}
	return s
}

// Separate adds cuts to the pool that the relaxation's optimum breaks, and that hold for every solution within the box.
func (s *Separator) Separate(ctx context.Context, valid milp.Box) {
	work := int64(leastWork + passesPerFamily*s.problem.Size())
	for _, f := range s.prepare(valid) {
		f.separate(ctx, &s.at, &s.generator, s.meter.Work+work)
	}
}

// prepare takes the point from the relaxation, and returns the families.
func (s *Separator) prepare(valid milp.Box) []family {
	p := s.problem
	if s.families == nil {
		s.bounds = findVariableBounds(p, s.implications)
		s.families = []family{
			impliedBounds(s.implications),
			&cliques{table: clique.New(p, s.implications, s.meter), problem: p},
			newAggregator(p),
			&gomory{lp: s.lp},
		}
	}
	s.at.set(p, valid, s.lp.Rows(), s.lp.X, s.bounds)
	s.meter.Add(5 * p.Size())
	return s.families
}
