package cutstock

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/internal/grace"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
	"github.com/colgen/colgen/problems/internal/series"
)

// Solve finds a plan with the fewest rolls. It makes its own start and prices in this process, so that the
// settings' Start, Duals, Cuts and Runner play no part.
func Solve(ctx context.Context, in *Instance, settings *decomp.Settings) (*Solution, error) {
	return SolveFrom(ctx, in, nil, settings)
}

// SolveFrom is Solve, starting from the patterns and duals of an earlier solution, which may be nil. The orders, the
// stock and the kerf may have changed since: pieces are matched by their lengths.
func SolveFrom(ctx context.Context, in *Instance, earlier *Solution, settings *decomp.Settings) (*Solution, error) {
	j, err := newJob(in)
	if err != nil {
		return nil, err
	}
	s := &solver{job: j}
	if settings != nil {
		s.settings = *settings
	}
	s.settings.Start, s.settings.Duals, s.settings.Cuts, s.settings.Runner = nil, nil, nil, nil
	if j.tooLong() {
		return &Solution{Relaxed: s.settings.Relax, Summary: decomp.Summary{
			Status:    master.Infeasible,
			Reason:    fmt.Sprintf("a piece of %s is longer than the stock, which is %s", decimal(j.lengths[0]), decimal(in.Stock)),
			Objective: math.Inf(1),
			Bound:     math.Inf(-1),
		}}, nil
	}
	if err := s.run(ctx, earlier); err != nil {
		return nil, err
	}
	return s.solution(), nil
}

// A solver keeps the best plan and bound over the several problems that it gives to package decomp.
type solver struct {
	*job
	settings decomp.Settings

	best  plan
	proof proof
	bound float64
	work  series.Series

	recalled plan // the patterns of an earlier solution
}

func (s *solver) run(ctx context.Context, earlier *Solution) error {
	s.best = s.firstFit()
	s.accept(s.materialProof())
	if earlier != nil && !s.closed() {
		s.recall(ctx, earlier)
	}
	if s.closed() {
		return nil
	}
	root, err := s.root(ctx)
	if err != nil || s.settings.Relax || root.Status != master.Optimal {
		return err
	}
	if err := s.dive(ctx, root); err != nil || s.closed() {
		return err
	}
	return s.search(ctx, root)
}

func (s *solver) closed() bool {
	rolls := s.best.rolls()
	return rolls-s.bound <= cmp.Or(s.settings.Gap, decomp.DefaultGap)*max(1, rolls)
}

func (s *solver) accept(p proof) {
	if s.proof.bound != nil && p.bound.Cmp(s.proof.bound) <= 0 {
		return
	}
	s.proof, s.bound = p, p.whole()
	if s.settings.Relax {
		s.bound = p.fractional()
	}
}

func (s *solver) offer(p plan) {
	if p.rolls() < s.best.rolls() {
		s.best = p
	}
}

// solve runs one problem. Progress is shown for the whole job; final says that the problem's figures apply to it.
func (s *solver) solve(ctx context.Context, p *decomp.Problem, settings decomp.Settings, final bool) (*decomp.Solution, error) {
	return s.work.Solve(ctx, p, settings, func(now *decomp.Progress) {
		if !final {
			now.Objective, now.Bound = math.Inf(1), math.Inf(-1)
		}
		now.Objective, now.Bound = min(now.Objective, s.best.rolls()), max(now.Bound, s.bound)
	})
}

// root solves the relaxation, and takes a plan and a proof from it.
func (s *solver) root(ctx context.Context) (*decomp.Solution, error) {
	settings := s.settings
	settings.Relax, settings.Start, settings.Duals = true, &decomp.Plan{Uses: s.best}, s.proof.prices
	if s.recalled != nil {
		settings.Start.Uses = s.restart(s.recalled, s.best)
	}
	settings.Gap = cmp.Or(settings.Gap, decomp.DefaultGap) * gapShare
	if !s.settings.Relax {
		settings.Gap = guidingGap(s.best)
	}
	root, err := s.solve(ctx, s.problem(rollOracle{s.knapsack()}, s.best.rolls()+1), settings, s.settings.Relax)
	if err != nil {
		return nil, err
	}
	if s.settings.Relax && len(root.Uses) > 0 {
		s.offer(root.Uses)
	} else {
		s.offer(s.round(root.Uses))
	}
	if root.Duals != nil {
		// The proof is one call to the oracle, and worth a moment even after the time is up.
		longer, cancel := grace.Extend(ctx)
		defer cancel()
		if p, err := s.prove(longer, root.Duals); err == nil {
			s.accept(p)
		}
	}
	return root, nil
}

// guidingGap is the relative gap for a relaxation, of about the plan's size, that only leads to a whole plan.
func guidingGap(p plan) float64 { return max(rollGap/p.rolls(), gapShare*decomp.DefaultGap) }

// dive cuts the whole rolls of the relaxation, or else one roll of its most used pattern, and solves again for what
// is left. Since patterns hold no more than is left, these relaxations are tighter than those of the search's dive.
func (s *solver) dive(ctx context.Context, relaxed *decomp.Solution) error {
	var fixed plan
	rest := s.with(slices.Clone(s.demands))
	for !s.closed() && relaxed.Status == master.Optimal && fixed.rolls()+relaxed.Bound < s.best.rolls()-1+wholeTolerance {
		before := len(fixed)
		if fixed = fixed.cutWhole(relaxed.Uses, rest.demands); len(fixed) == before {
			most := slices.MaxFunc(relaxed.Uses, func(a, b pricing.Use) int { return cmp.Compare(a.Times, b.Times) })
			fixed = fixed.cut(most.Column, 1, rest.demands)
		}
		greedy := rest.firstFit()
		s.offer(slices.Concat(fixed, greedy))
		if len(greedy) == 0 || len(fixed) == before || s.closed() {
			break
		}
		settings := s.settings
		settings.Relax, settings.Gap, settings.Duals = true, guidingGap(greedy), relaxed.Duals
		settings.Checkpoint = nil // a dive is quickly made again
		settings.Start = &decomp.Plan{Uses: rest.restart(relaxed.Uses, greedy)}
		var err error
		if relaxed, err = s.solve(ctx, rest.problem(rollOracle{rest.knapsack()}, greedy.rolls()+1), settings, false); err != nil {
			return err
		}
	}
	return nil
}

// restart trims the patterns of an earlier solution to this job, and adds those of a feasible plan as candidates.
func (j *job) restart(earlier, feasible plan) plan {
	var start plan
	for _, u := range earlier {
		if u.Column = within(u.Column, j.demands); len(u.Column.Elements) > 0 {
			start = append(start, u)
		}
	}
	for _, u := range feasible {
		start = append(start, pricing.Use{Column: u.Column})
	}
	return start
}

// search looks for a plan with fewer rolls than the best, or proves that there is none.
func (s *solver) search(ctx context.Context, root *decomp.Solution) error {
	rolls := s.best.rolls()
	p := s.problem(rollOracle{s.knapsack()}, rolls)
	p.Heuristic = decomp.HeuristicFunc(s.roundPoint)
	settings := s.settings
	settings.Start, settings.Duals = &decomp.Plan{Uses: slices.Clone(s.best)}, s.proof.prices
	if g := s.newGraph(ctx, s.proof, rolls-1); g != nil {
		p.Subproblems[0].Oracle, p.Brancher = g, decomp.BrancherFunc(s.positionSums)
	}
	for _, u := range root.Uses {
		settings.Start.Uses = append(settings.Start.Uses, pricing.Use{Column: u.Column})
	}
	solution, err := s.solve(ctx, p, settings, true)
	if err != nil {
		return err
	}
	s.offer(s.round(solution.Uses))
	s.bound = max(s.bound, min(math.Ceil(solution.Bound-wholeTolerance), s.best.rolls()))
	return nil
}
