// Package series is for a problem family that gives several problems in turn to package decomp, and shows them to its
// caller as one solve.
package series

import (
	"context"

	"github.com/colgen/colgen/decomp"
)

// A Series adds up the work of its solves. The zero value is ready for use.
type Series struct {
	Stats  decomp.Stats
	Reason string // why the last solve stopped short
}

// Solve runs the next problem. Its progress counts the work of the whole series, and first goes through restate,
// which turns the problem's objective and bound into the caller's.
func (s *Series) Solve(ctx context.Context, p *decomp.Problem, settings decomp.Settings, restate func(*decomp.Progress)) (*decomp.Solution, error) {
	if report := settings.Progress; report != nil {
		settings.Progress = func(now decomp.Progress) {
			restate(&now)
			now.Add(s.Stats)
			report(now)
		}
	}
	solution, err := decomp.Solve(ctx, p, &settings)
	if err != nil {
		return nil, err
	}
	s.Stats.Add(solution.Stats)
	s.Reason = solution.Reason
	return solution, nil
}
