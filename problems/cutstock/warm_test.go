package cutstock_test

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/problems/cutstock"
)

func TestAWarmStartGivesTheColdAnswerInFewerRounds(t *testing.T) {
	warmRounds, coldRounds := 0, 0
	for seed := range uint64(40) {
		rng, settings := rand.New(rand.NewPCG(seed, 5)), &decomp.Settings{Relax: seed%2 == 0}
		in, err := cutstock.Generate(cutstock.Recipe{Seed: seed, Orders: 25, Stock: 1000, MaxQuantity: 30})
		if err != nil {
			t.Fatal(err)
		}
		earlier := solve(t, in, settings)
		in.Orders[rng.IntN(25)].Quantity += 2
		in.Orders[rng.IntN(25)].Length--
		if seed%5 == 0 {
			in.Kerf = 4 // some patterns no longer fit
		}
		cold := solve(t, in, settings)
		warm, err := cutstock.SolveFrom(t.Context(), in, earlier, settings)
		if err == nil {
			err = verify(in, warm)
		}
		if err != nil || warm.Status != master.Optimal || math.Abs(warm.Objective-cold.Objective) > 1e-6 {
			t.Fatalf("seed %d: %+v, error %v, want %v", seed, warm, err, cold.Objective)
		}
		warmRounds, coldRounds = warmRounds+warm.Rounds, coldRounds+cold.Rounds
	}
	if 4*warmRounds > 3*coldRounds {
		t.Errorf("%d rounds warm, %d cold", warmRounds, coldRounds)
	}
}

func TestResumedRunIsNeverWorse(t *testing.T) {
	in, _ := cutstock.Generate(cutstock.Recipe{Seed: 1, Orders: 40, Stock: 1000, MaxQuantity: 50})
	path := filepath.Join(t.TempDir(), "checkpoint")
	run := func(ctx context.Context) *cutstock.Solution {
		checkpoint, err := decomp.OpenCheckpoint(path, "orders")
		if err != nil {
			t.Fatal(err)
		}
		s, err := cutstock.Solve(ctx, in, &decomp.Settings{Checkpoint: checkpoint})
		if err = cmp.Or(err, verify(in, s)); err != nil {
			t.Fatal(err)
		}
		return s
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	hurried, whole, resumed := run(ended), run(t.Context()), run(ended)
	if whole.Objective >= hurried.Objective || resumed.Objective != whole.Objective || resumed.Bound != whole.Bound {
		t.Errorf("in turn, the runs gave %+v, %+v and %+v", hurried.Summary, whole.Summary, resumed.Summary)
	}
}
