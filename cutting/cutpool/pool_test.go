package cutpool_test

import (
	"testing"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/cutting/cutpool"
	"github.com/colgen/colgen/pricing"
)

func atMost(upper float64, elements ...pricing.Element) cutting.Cut {
	return cutting.AtMost(upper, pricing.Sum(elements...)...)
}

// slackFor ages the pool until the entry leaves, and says how long that took.
func slackFor(pool *cutpool.Pool, e *cutpool.Entry) (rounds int) {
	for ; e.Active(); rounds++ {
		pool.Age(func(*cutpool.Entry) bool { return true })
	}
	return rounds
}

func TestPoolDropsDuplicatesAgesAndRevives(t *testing.T) {
	var pool cutpool.Pool
	x := cutting.Point{Values: []float64{1, 1, 0}}
	entered, err := pool.Offer(x, []cutting.Cut{atMost(1, 0, 1), atMost(1, 1, 0), atMost(1, 1, 2)})
	if err != nil || len(entered) != 1 {
		t.Fatalf("%d cuts entered, of one violated, its twin and one satisfied: %v", len(entered), err)
	}
	cut := entered[0]
	for range 100 {
		pool.Age(func(*cutpool.Entry) bool { return false })
	}
	first := slackFor(&pool, cut)
	if first == 0 {
		t.Error("a tight cut left")
	}
	if back := pool.Revive(cutting.Point{Values: []float64{1, 0, 0}}); len(back) != 0 {
		t.Error("a satisfied cut came back")
	}
	if back := pool.Revive(x); len(back) != 1 || back[0] != cut {
		t.Errorf("%d cuts came back, want the one", len(back))
	}
	if second := slackFor(&pool, cut); second <= first {
		t.Errorf("a cut that had come back stayed %d rounds, after %d", second, first)
	}
}

func TestPoolForgetsTheOldestWaitingCuts(t *testing.T) {
	const offered = 5000
	var pool cutpool.Pool
	for i := range offered {
		if _, err := pool.Add(atMost(float64(i), 0)); err != nil {
			t.Fatal(err)
		}
		pool.Age(func(*cutpool.Entry) bool { return true })
	}
	if kept := pool.Entries(); len(kept) > offered/2 || kept[len(kept)-1].Upper != offered-1 {
		t.Errorf("the pool holds %d cuts", len(kept))
	}
}
