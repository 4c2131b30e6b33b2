package dw

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/mip"
)

// normalize restates a model in units that suit the absolute tolerances of package decomp. It returns nil if the
// model's own do.
func normalize(m *master.Model, relax bool) (*master.Normalized, error) {
	if relax && m != nil {
		m = relaxed(m)
	}
	return master.Normalize(m)
}

// relaxed is the model without its integrality.
func relaxed(m *master.Model) *master.Model {
	if !hasIntegers(m) {
		return m
	}
	lp := *m
	lp.Vars = slices.Clone(m.Vars)
	for j := range lp.Vars {
		lp.Vars[j].Integer = false
	}
	return &lp
}

// decomposeNormalized decomposes the normalised model, and restates the answer. The model's huge bounds are left out
// unless the answer needs them, since a block's vertices at such bounds would drown everything else.
func decomposeNormalized(ctx context.Context, m *master.Model, s *Structure, settings *decomp.Settings) (*Solution, error) {
	n, err := normalize(m, settings.Relax)
	if err != nil {
		return nil, err
	}
	if n == nil {
		return decompose(ctx, m, s, settings)
	}
	if !settings.Relax && hasIntegers(m) {
		settled, err := trySmall(ctx, m, settings)
		if settled != nil || err != nil {
			return settled, err
		}
	}
	adapted := normalizeSettings(withStoredStart(ctx, m, s, *settings), n)
	first, err := decompose(ctx, n.Model, s, &adapted)
	if err != nil {
		return nil, err
	}
	first.restore(n)
	holds := first.Status != master.Unbounded && (first.Values == nil || checkPoint(m, first.Values, !first.Relaxed) == nil)
	if holds || !n.KeepFarBounds() {
		return first, nil
	}
	adapted.Runner, adapted.Checkpoint = nil, nil // these hold the blocks without their far bounds
	second, err := decompose(ctx, n.Model, s, &adapted)
	if err != nil {
		return nil, err
	}
	second.restore(n)
	second.Add(first.Stats)
	return second, nil
}

// trySmall gives an integer model with awkward numbers to the compact search first, and returns nil unless that settles
// it quickly. The compact search checks its solutions on the model as written, whereas the decomposition sees the
// rounding errors of the shifted data as part of the model.
func trySmall(ctx context.Context, m *master.Model, settings *decomp.Settings) (*Solution, error) {
	quick, err := mip.Solve(ctx, m, &mip.Settings{Gap: settings.Gap, NodeLimit: settings.NodeLimit, WorkLimit: headStart})
	if err != nil || quick.Status == master.Limit {
		return nil, err
	}
	return solveUndivided(ctx, m, settings)
}

// withStoredStart starts from the best solution of a search that the checkpoint holds in the model's own units, if there
// is one and it is feasible. That search's bounds are not used, as they rest on tolerances that do not suit those units.
func withStoredStart(ctx context.Context, m *master.Model, s *Structure, settings decomp.Settings) decomp.Settings {
	if settings.Checkpoint == nil || !settings.Checkpoint.Resumed() || settings.Start != nil {
		return settings
	}
	r, err := reformulate(m, s, settings.Relax)
	if err != nil {
		return settings // the solve itself reports it
	}
	stopped, stop := context.WithCancel(ctx)
	stop() // so that the solve only reads its state
	stored, err := decomp.Solve(stopped, r.problem, &decomp.Settings{Relax: !r.integer, Gap: settings.Gap, Checkpoint: settings.Checkpoint})
	if err != nil || math.IsInf(stored.Objective, 0) {
		return settings
	}
	values := r.values(&stored.Plan)
	if checkPoint(m, values, r.integer) == nil {
		settings.Start = &decomp.Plan{Values: values}
	}
	return settings
}

// normalizeSettings restates the start and the guess at the duals, and has progress reported in the user's units.
// Vectors of the wrong length stay as they are, to be refused later.
func normalizeSettings(s decomp.Settings, n *master.Normalized) decomp.Settings {
	if len(s.Duals) == len(n.Model.Rows) {
		_, s.Duals = n.Start(nil, s.Duals)
	}
	if s.Start != nil && len(s.Start.Values) == len(n.Model.Vars) {
		start := *s.Start
		start.Values, _ = n.Start(start.Values, nil)
		s.Start = &start
	}
	report := s.Progress
	if report != nil {
		s.Progress = func(p decomp.Progress) {
			p.Objective, p.Bound, p.Master = n.Objective(p.Objective), n.Objective(p.Bound), n.Objective(p.Master)
			report(p)
		}
	}
	return s
}

// restore restates the answer to the normalised model as one to the original.
func (s *Solution) restore(n *master.Normalized) {
	for _, value := range []*float64{&s.Objective, &s.Bound, &s.RootBound, &s.DualBound} {
		*value = n.Objective(*value)
	}
	s.Values, s.Ray = n.Values(s.Values), n.Ray(s.Ray)
	s.Duals, s.Farkas = n.Duals(s.Duals), n.Duals(s.Farkas)
}
