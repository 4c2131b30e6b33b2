package cutstock_test

import (
	"math"
	"math/rand/v2"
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
