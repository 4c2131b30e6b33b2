package simplex

import (
	"testing"

	"github.com/colgen/colgen/master/internal/sparse"
)

func TestTheDualRatioTestEndsAmongReducedCostsOfTheWrongSign(t *testing.T) {
	v := &vertex{lower: make([]float64, 3), upper: []float64{1, 1, 1}, d: []float64{-3, -2, 5}, dualTol: 1e-9, primalTol: 1e-9}
	v.side = []side{atLower, atLower, atLower}
	row := []sparse.Entry{{Index: 0, Value: 1}, {Index: 1, Value: 1}, {Index: 2, Value: 1}}
	// Each flip takes 1 off the slope of 2.5, so the first two flip and the third enters.
	var ratio dualRatio
	if entering, blocked := ratio.choose(v, row, 2.5, minPivot); entering.Index != 2 || !blocked || len(ratio.flips) != 2 {
		t.Errorf("%+v enters, blocked %v, flips %v", entering, blocked, ratio.flips)
	}
}
