package cutting_test

import (
	"context"
	"strings"
	"sync"
	"testing"

	"github.com/colgen/colgen/cutting"
)

func TestConcurrentPartsRunAtOnceAndKeepTheirOrder(t *testing.T) {
	const n = 4
	var started sync.WaitGroup
	started.Add(n)
	var parts []cutting.Separator
	for i := range n {
		parts = append(parts, cutting.SeparatorFunc(func(context.Context, cutting.Point) ([]cutting.Cut, error) {
			started.Done()
			started.Wait() // no part ends before all have begun
			return []cutting.Cut{cutting.AtLeast(float64(i))}, nil
		}))
	}
	cuts, err := cutting.Concurrent(parts...).Separate(t.Context(), cutting.Point{Threads: n})
	if err != nil || len(cuts) != n {
		t.Fatalf("got %v, %v", cuts, err)
	}
	for i, c := range cuts {
		if c.Lower != float64(i) {
			t.Errorf("cut %d is that of part %v", i, c.Lower)
		}
	}
}

func TestConcurrentNamesThePartThatPanics(t *testing.T) {
	quiet := cutting.SeparatorFunc(func(context.Context, cutting.Point) ([]cutting.Cut, error) { return nil, nil })
	broken := cutting.SeparatorFunc(func(context.Context, cutting.Point) ([]cutting.Cut, error) { panic("broken") })
	_, err := cutting.Concurrent(quiet, broken, quiet).Separate(t.Context(), cutting.Point{Threads: 2})
	if err == nil || !strings.Contains(err.Error(), "part 1: panic: broken") {
		t.Errorf("got %v", err)
	}
}
