package simplex

import (
	"math"
	"testing"

	"github.com/colgen/colgen/master/internal/lp"
	"github.com/colgen/colgen/master/internal/sparse"
)

// The optimum of x + y under 1000x + y ≥ 1000 and x + y/1000 ≥ 2 is 2, whatever scaling comes between.
func TestABookmarkOutlivesARescaling(t *testing.T) {
	p := &lp.Problem{}
	p.Allocate(2, 2, 4)
	p.Rows.AddList([]sparse.Entry{{Index: 0, Value: 1000}, {Index: 1, Value: 1}})
	p.Rows.AddList([]sparse.Entry{{Index: 0, Value: 1}, {Index: 1, Value: 0.001}})
	p.Index()
	for j, lower := range []float64{0, 0, 1000, 2} {
		p.SetBounds(j, lower, math.Inf(1))
	}
	p.Cost[0], p.Cost[1] = 1, 1
	e := New(p, Options{Tolerance: DefaultTolerance})
	e.scaledEntries = p.Entries // puts the scaling off
	e.Reoptimize(t.Context(), 100, math.Inf(1))
	var b Bookmark
	e.Remember(&b)
	e.scaledEntries = 0
	e.reoptimizeInFull(t.Context())
	e.Return(&b)
	got := e.Reoptimize(t.Context(), 100, math.Inf(1))
	if p.Scale[0] == 1 && p.Scale[3] == 1 || got.Status != lp.Optimal || math.Abs(got.Bound-2) > 1e-9 {
		t.Errorf("got %+v under the scales %v", got, p.Scale)
	}
}
