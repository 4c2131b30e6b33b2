package decomp

import (
	"context"
	"errors"

	"github.com/colgen/colgen/master"
)

// Solve solves the problem, in integers if it has any and the settings do not relax them. Nil settings are good ones.
//
// When ctx ends, Solve returns the best solution and bound so far, with the status Limit and no error.
// An error means that the problem is malformed, or that an oracle or a separator failed.
func Solve(ctx context.Context, p *Problem, s *Settings) (*Solution, error) {
	if p == nil {
		return nil, errors.New("the problem is nil")
	}
	var settings Settings
	if s != nil {
		settings = *s
	}
	if err := errors.Join(p.validate(), settings.validate(p)); err != nil {
		return nil, err
	}
	if settings.Gap == 0 {
		settings.Gap = DefaultGap
	}
	integer, solve := !settings.Relax && p.integer(), solveLinear
	if integer {
		solve = solveInteger
	}
	var saving *stage
	if settings.Checkpoint != nil {
		saving = settings.Checkpoint.stageFor(p.fingerprint(integer, settings.Gap))
	}
	sol, err := solve(ctx, p, &settings, saving)
	if err == nil && (sol.Status != master.Limit || ctx.Err() == nil) {
		saving.finish()
	}
	return sol, err
}

// interrupted reports whether an error is only the end of the context.
func interrupted(ctx context.Context, err error) bool {
	return ctx.Err() != nil && (errors.Is(err, ctx.Err()) || errors.Is(err, context.Cause(ctx)))
}
