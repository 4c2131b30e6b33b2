package main

import (
	"testing"

	"github.com/colgen/colgen/docs/examples/internal/exampletest"
)

func TestBothStatementsHaveOneOptimum(t *testing.T) {
	exampletest.Compare(t, read, "2 4\n1\n62\n1 2 8 90\n1 1 6 60\n20 10\n15 30\n35 20\n25 25\n")
}
