package master

import "context"

// Solve solves a model once. Nil settings are good settings. The end of the context is no error: the status is then Limit.
func Solve(ctx context.Context, m *Model, settings *Settings) (*Solution, error) {
	s, err := NewSolver(m, settings)
	if err != nil {
		return nil, err
	}
	return s.Solve(ctx)
}
