package decomp

import (
	"context"

	"github.com/colgen/colgen/internal/grace"
	"github.com/colgen/colgen/master"
)

// A linear solve is one run of the loop, which keeps the best feasible point that it meets.
type linear struct {
	*loop
	incumbent *point
	done      bool
}

func unsplit(Block) int { return 1 }

func solveLinear(ctx context.Context, p *Problem, settings *Settings, saving *stage) (*Solution, error) {
	s := &linear{loop: newLoop(newStore(p, p.Sense.Sign(), false, unsplit), settings, false)}
	s.stage = saving
	s.onPoint = func(_ context.Context, x *point) error {
		s.keep(x)
		return nil
	}
	s.onRound = func() {
		if s.report(s.incumbent, s.best.bound, 0); s.stage.due() {
			s.stage.save(s.capture)
		}
	}
	if reason, ok := s.crossed(); ok {
		return s.refuted(reason), nil
	}
	end, err := s.solve(ctx)
	if err != nil && !interrupted(ctx, err) {
		return nil, err
	}
	if s.done = end == solved; s.done {
		s.incumbent = s.point // a vertex, where an earlier point that is as good may not be
	}
	switch s.stage.save(s.capture); {
	case end == infeasible:
		return s.refuted(""), nil
	case end == unbounded:
		return s.unlimited(s.point, s.ray), nil
	case err != nil:
		s.trouble = grace.Reason(ctx)
	}
	sol := s.solution(s.incumbent, s.best.bound, s.best)
	if sol.Status == master.Limit {
		sol.Reason = s.trouble
	}
	return sol, nil
}

func (s *linear) keep(x *point) {
	if x != nil && (s.incumbent == nil || x.cost < s.incumbent.cost) {
		s.incumbent = x
	}
}

func (s *linear) solve(ctx context.Context) (outcome, error) {
	var (
		y     duals
		basis *snapshot
	)
	if state := s.stage.saved(); state != nil {
		r := s.resume(state)
		if r.err != nil {
			return failed, r.err
		}
		s.incumbent, s.best, y, basis = r.incumbent, r.proof, r.hint, r.basis
		if state.Finished && s.incumbent != nil && s.near(s.best.bound, s.incumbent.cost) {
			s.point = s.incumbent
			return solved, nil
		}
	} else {
		if err := s.start(ctx); err != nil {
			return failed, err
		}
		y = s.guess()
	}
	s.duals = y
	err := s.seed(ctx, y)
	if err == nil {
		s.master, err = s.newRelaxation(y)
	}
	if err != nil {
		return failed, err
	}
	if m, ok := s.master.(*simplex); ok && basis != nil {
		m.next = func() master.Basis { return m.basisOf(basis) }
	}
	end, err := s.run(ctx)
	if end == solved || end == infeasible {
		err = s.audit.probe(ctx)
	}
	return end, err
}

// start loads the settings' plan, and keeps it if it is feasible.
func (s *linear) start(ctx context.Context) error {
	x, err := s.load()
	if err != nil || x == nil || !x.satisfies(s.store) {
		return err
	}
	ok, err := s.accepts(ctx, x)
	if ok {
		s.keep(x)
	}
	return err
}
