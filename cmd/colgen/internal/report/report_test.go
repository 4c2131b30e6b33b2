package report

import (
	"math"
	"testing"
	"time"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
)

func TestNumbersForPeople(t *testing.T) {
	for x, want := range map[float64]string{
		18880.5: "18,880.5", -1e6: "-1,000,000", 1.0 / 3: "0.3333333333", 999.99999999999: "1,000", 1e-7: "1e-07", math.Inf(-1): "-inf",
	} {
		if got := Num(x); got != want {
			t.Errorf("%v is written %s", x, got)
		}
	}
	state := &decomp.Progress{Objective: 1250, Bound: 1000, OpenNodes: 1, Stats: decomp.Stats{Rounds: 2}}
	if got := ProgressLine(state, time.Second); got != "1.0 s  best 1,250  bound 1,000  gap 20%  1 open node  2 rounds" {
		t.Errorf("got %s", got)
	}
}

func TestGapOfAnObjectiveOfZeroIsAbsolute(t *testing.T) {
	r := New(&decomp.Summary{Status: master.Limit, Reason: "time limit", Bound: 35257}, false)
	r.Headline("profit")
	if got := r.String(); got != "stopped (time limit): best profit 0, bound 35,257, gap 35,257 (absolute)\n" {
		t.Errorf("got %q", got)
	}
}
