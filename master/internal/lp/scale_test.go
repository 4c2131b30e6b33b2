package lp

import (
	"testing"

	"github.com/colgen/colgen/master/internal/sparse"
)

func TestRoundingDustHasNoSayInScaling(t *testing.T) {
	v := []sparse.Entry{{Index: 0, Value: 256}, {Index: 1, Value: -3e-16}, {Index: 2, Value: -1024}}
	if divisor := normalize(v); divisor != 512 {
		t.Errorf("divided by %v, want 512, the geometric mean of the real entries", divisor)
	}
}
