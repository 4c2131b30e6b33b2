package main

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/master"
)

// methodFlags choose how colgen lp solves a linear program.
type methodFlags struct{}

func (*methodFlags) add(*cobra.Command) {}

func (*methodFlags) check() error { return nil }

// solve solves the relaxation of m. The settings are those of the default method.
func (*methodFlags) solve(ctx context.Context, m *master.Model, settings *master.Settings, _ float64, _ int, _ io.Writer) (*master.Solution, error) {
	return master.Solve(ctx, m, settings)
}

func (*methodFlags) plot(*master.Model, *master.Solution) (*picture, error) {
	return nil, errors.New("the model has no picture")
}
