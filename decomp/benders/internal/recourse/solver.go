package recourse

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/master"
)

// A scenarioSolver solves a run of scenarios: by a basis that they share if one fits, and else by the simplex method.
type scenarioSolver struct {
	scenario   *scenario
	relaxation *relaxation
	bunches    *bunches       // nil if the scenarios can share no basis
	integer    *integerSolver // nil for a linear block

	from   int
	starts starts

	query   *Query
	duals   dualSolution
	outcome Outcome
}

// NewSolver implements Family.
func (s *Scenarios) NewSolver(from, to int) Solver {
	solver := &scenarioSolver{scenario: newScenario(s), relaxation: newRelaxation(s), from: from}
	if s.Block.HasIntegers() {
		solver.integer = newIntegerSolver(to - from)
	}
	if to-from == 1 {
		return solver
	}
	if s.Count*(len(s.Block.Vars)+len(s.Block.Rows)) <= maxBasisBytes {
		solver.starts.last = make([]master.Basis, to-from)
	}
	if !slices.ContainsFunc(s.Slots, func(slot Slot) bool { return !slot.onlyShiftsRows() }) {
		solver.bunches = newBunches(to - from)
	}
	return solver
}

// Solve implements Solver.
func (s *scenarioSolver) Solve(ctx context.Context, k int, q *Query) (*Outcome, error) {
	if q != s.query {
		s.query = q
		s.scenario.moveTo(q.X)
		s.bunches.moveTo(s.scenario)
	}
	s.scenario.load(k)
	o, member := &s.outcome, k-s.from
	o.Weight = s.scenario.weight
	needsIntegers := s.integer != nil && q.Work > 0
	if !needsIntegers && s.bunches.solve(member, s.scenario, q, o) {
		return o, nil
	}
	if err := s.solveRelaxation(ctx, member); err != nil {
		return nil, err
	}
	if needsIntegers && o.Status != master.Infeasible {
		return o, s.integer.solve(ctx, member, s.relaxation.model(s.scenario), q, o)
	}
	return o, nil
}

// solveRelaxation sets the outcome by the simplex method.
func (s *scenarioSolver) solveRelaxation(ctx context.Context, member int) error {
	r, o := s.relaxation, &s.outcome
	if err := r.load(s.scenario); err != nil {
		return err
	}
	if j, crossed := r.crossed(); crossed {
		s.duals.setCrossed(r, j)
		s.conclude(master.Infeasible, math.Inf(1), nil)
		return nil
	}
	start := s.starts.choose(member, s.bunches.lastOf(member))
	solution, err := s.simplex(ctx, start)
	for _, widening := range widenings {
		if err == nil && o.Status == master.Infeasible && isSlight(o.Cut, s.query.X) {
			r.widening = widening
			solution, err = s.simplex(ctx, master.Basis{})
		}
	}
	if err != nil {
		return err
	}
	s.starts.record(member, start, solution)
	if o.Status == master.Optimal && r.widening == 0 {
		s.bunches.learn(member, s.scenario, r, solution, &s.duals)
	}
	return nil
}

// simplex solves the loaded scenario, and sets the outcome.
func (s *scenarioSolver) simplex(ctx context.Context, start master.Basis) (*master.Solution, error) {
	r := s.relaxation
	solution, err := r.solve(ctx, s.scenario, start, primalTolerance)
	if err == nil && solution.Status == master.Limit {
		r.forget()
		solution, err = r.solve(ctx, s.scenario, master.Basis{}, looseTolerance)
	}
	if err != nil {
		return nil, err
	}
	switch solution.Status {
	case master.Optimal:
		s.duals.setOptimal(r, solution)
	case master.Infeasible:
		s.duals.setFarkas(r, solution.Farkas)
	case master.Unbounded:
		s.duals.reset(r.block)
	default:
		return nil, &Failure{solution.Reason}
	}
	s.conclude(solution.Status, solution.Objective, solution.Values)
	return solution, nil
}

func (s *scenarioSolver) conclude(status master.Status, cost float64, values []float64) {
	o := &s.outcome
	o.Status, o.Cost, o.Bound, o.Duals = status, cost, cost, s.duals.rows
	o.Values = append(o.Values[:0], values...)
	s.scenario.cut(&s.duals, &o.Cut)
}

// isSlight reports whether a feasibility cut is violated by no more than the master's tolerance explains.
func isSlight(cut Affine, x []float64) bool {
	size := math.Abs(cut.Constant)
	for _, t := range cut.Slope {
		size = max(size, math.Abs(t.Coef)*max(1, math.Abs(x[t.Var])))
	}
	return cut.At(x) <= slightViolation*size
}
