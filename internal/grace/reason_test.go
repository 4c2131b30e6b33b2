package grace_test

import (
	"context"
	"errors"
	"testing"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/decomp/dw"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/interior"
	"github.com/colgen/colgen/master/textbook"
	"github.com/colgen/colgen/problems/cutstock"
	"github.com/colgen/colgen/problems/mcf"
	"github.com/colgen/colgen/problems/tsp"
	"github.com/colgen/colgen/problems/vrp"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestEverySolverGivesTheCallersCause(t *testing.T) {
	const cause = "shutting down"
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(errors.New(cause))
	m, blocks, err := dw.Generate(dw.Recipe{Seed: 1, Blocks: 3, Rows: 8, Vars: 12, LinkingRows: 2})
	if err != nil {
		t.Fatal(err)
	}
	ellipsoid, _, err := cutting.Ellipsoid(ctx, m, nil, nil)
	flow := must(mcf.Generate(mcf.Recipe{Seed: 1, Nodes: 30, Demands: 60}))
	concurrent := *flow
	concurrent.Objective = mcf.Concurrent
	for solver, reason := range map[string]string{
		"simplex":    must(master.Solve(ctx, m, nil)).Reason,
		"interior":   must(interior.Solve(ctx, m, nil)).Reason,
		"textbook":   must(textbook.Solve(ctx, m, nil)).Reason,
		"ellipsoid":  must(ellipsoid, err).Reason,
		"decomp":     must(decomp.Solve(ctx, decomp.FromModel(m), nil)).Reason,
		"dw":         must(dw.Solve(ctx, m, blocks, nil)).Reason,
		"mcf":        must(mcf.Solve(ctx, flow, nil)).Reason,
		"concurrent": must(mcf.Solve(ctx, &concurrent, nil)).Reason,
		"tsp":        must(tsp.Solve(ctx, must(tsp.Generate(tsp.Recipe{Seed: 1, Cities: 40})), nil)).Reason,
		"vrp":        must(vrp.Solve(ctx, must(vrp.Generate(vrp.Recipe{Seed: 1, Customers: 20})), nil)).Reason,
		"cutstock":   must(cutstock.Solve(ctx, must(cutstock.Generate(cutstock.Recipe{Seed: 1, Orders: 30, Stock: 100, MaxQuantity: 50})), nil)).Reason,
	} {
		if reason != cause {
			t.Errorf("%s: the reason is %q", solver, reason)
		}
	}
}
