// Package exampletest tests the example programs.
package exampletest

import (
	"io"
	"math"
	"strings"
	"testing"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/docs/examples/internal/example"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/mip"
)

// Compare solves a file with its oracles, under the audit, and as a compact model, and wants the same optimum.
// It also wants the file refused when it is cut short.
func Compare[I example.Instance](t *testing.T, read func(io.Reader) (I, error), file string) {
	t.Helper()
	in, err := read(strings.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	got, err := decomp.Solve(t.Context(), in.Problem(), &decomp.Settings{Audit: true})
	if err != nil {
		t.Fatal(err)
	}
	want, err := mip.Solve(t.Context(), in.Compact(), nil)
	if err != nil {
		t.Fatal(err)
	}
	if got.Status != master.Optimal || math.Abs(got.Objective-want.Objective) > 1e-6 {
		t.Errorf("got %+v, want %v", got.Summary, want.Objective)
	}
	if _, err := read(strings.NewReader(file[:5])); err == nil {
		t.Error("the first five bytes were taken for a whole file")
	}
}
