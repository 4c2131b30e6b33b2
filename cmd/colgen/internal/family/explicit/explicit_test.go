package explicit

import (
	"math"
	"slices"
	"testing"

	"github.com/colgen/colgen/cmd/colgen/internal/job"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
)

// TestAnswerFromNoSolverVerifies works by hand: minimise 2x + 3y with x + y >= 4.
func TestAnswerFromNoSolverVerifies(t *testing.T) {
	m := &master.Model{}
	x, y := m.NonNegative("x", 2), m.NonNegative("y", 3)
	m.AddRow("need", 4, math.Inf(1), x.Times(1), y.Times(1))
	a := &Answer{Summary: decomp.Summary{Status: master.Optimal, Objective: 8, Bound: 8}, Values: []float64{4, 0}, Duals: []float64{2}}
	a.Complete(m)
	if !slices.Equal(a.Activities, []float64{4}) || !slices.Equal(a.ReducedCosts, []float64{0, 1}) {
		t.Errorf("got the activities %v and the reduced costs %v", a.Activities, a.ReducedCosts)
	}
	for _, honest := range []bool{true, false} {
		checked, err := Family{}.Verify(&job.Job{}, m, a)
		if err != nil || (checked.Err() == nil) != honest {
			t.Errorf("honest=%t: got %+v, %v", honest, checked, err)
		}
		a.ReducedCosts[1] = 5
	}
}
