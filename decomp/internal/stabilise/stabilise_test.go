package stabilise

import (
	"math"
	"testing"

	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/decomp/internal/rmp"
)

func equations(rhs ...float64) []rmp.Row {
	problem := new(pool.Problem)
	for _, b := range rhs {
		problem.Rows = append(problem.Rows, pool.Constraint{Lower: b, Upper: b})
	}
	return rmp.New(pool.New(problem, pool.Form{Sign: 1})).Rows
}

func TestMispricingsLeadToTheMastersOwnDuals(t *testing.T) {
	rows := equations(1)
	method, own, last := New(rows, true), Sparse([]float64{10}, rows), 2.0
	method.Recentre(Sparse([]float64{last}, rows), 0)
	for misprices := range 20 {
		y, ok := method.Trial(own, misprices)
		if !ok && misprices > 0 {
			return
		}
		if !ok || y[0].Value <= last || y[0].Value >= 10 {
			t.Fatalf("trial %d is %v, after %v", misprices, y, last)
		}
		last = y[0].Value
	}
	t.Error("the trials never end")
}

func TestATwistedTrialKeepsItsDistanceAndTurnsToTheSubgradient(t *testing.T) {
	trial := twist([]float64{0, 0}, []float64{4, 0}, []float64{1, 1}, 0.5)
	if math.Abs(math.Hypot(trial[0], trial[1])-2) > 1e-12 || trial[1] <= 0 || trial[1] >= trial[0] {
		t.Errorf("got %v", trial)
	}
}

// Each row asks for one of two items between 0 and 1. The cheaper costs i+3, so the optimum is the sum of those.
func TestTheVolumeAlgorithmComesNearTheOptimum(t *testing.T) {
	rows := equations(1, 1, 1, 1)
	volume, y, best := NewVolume(rows, 0.1), make([]float64, len(rows)), 0.0
	for range 500 {
		value, activity := 0.0, make([]float64, len(rows))
		for i := range rows {
			value += y[i]
			for _, cost := range []float64{float64(i + 3), float64(i) + 3.5} {
				if cost < y[i] {
					value, activity[i] = value+cost-y[i], activity[i]+1
				}
			}
		}
		best = max(best, value)
		volume.Observe(value, activity)
		trial, ok := volume.Trial()
		if !ok {
			break
		}
		y = Dense(trial, len(rows))
	}
	if best < 17.9 || best > 18+1e-9 {
		t.Errorf("the bound is %v, and the optimum 18", best)
	}
}

func TestABoxGrowsWhereItBindsAndEndsAtLast(t *testing.T) {
	rows := equations(1, 1)
	box := NewBox(rows, []float64{100, 100})
	before := box.Penalties()
	box.Move(Sparse([]float64{100, 100}, rows), before[:1])
	after := box.Penalties()
	if after[0].Cost <= before[0].Cost || after[2] != before[2] {
		t.Errorf("from %v to %v", before, after)
	}
	for range maxMoves {
		box.Move(nil, nil)
	}
	if box.Penalties() != nil {
		t.Error("the box would hide an infeasible master for ever")
	}
}
