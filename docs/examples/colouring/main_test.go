package main

import (
	"testing"

	"github.com/colgen/colgen/docs/examples/internal/exampletest"
)

func TestBothStatementsHaveOneOptimum(t *testing.T) {
	exampletest.Compare(t, read, "c a wheel of five spokes\np edge 6 10\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\ne 6 1\ne 6 2\ne 6 3\ne 6 4\ne 6 5\n")
}
