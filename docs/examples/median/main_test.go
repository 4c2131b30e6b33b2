package main

import (
	"testing"

	"github.com/colgen/colgen/docs/examples/internal/exampletest"
)

func TestBothStatementsHaveOneOptimum(t *testing.T) {
	exampletest.Compare(t, read, "1 0\n7 2 16\n1 0 0 5\n2 9 1 4\n3 3 8 6\n4 20 20 3\n5 25 14 2\n6 5 5 7\n7 12 17 4\n")
}
