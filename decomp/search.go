package decomp

import (
	"context"
	"errors"
)

func solveInteger(context.Context, *Problem, *Settings) (*Solution, error) {
	return nil, errors.New("the problem has integers; set Settings.Relax to solve its relaxation")
}
