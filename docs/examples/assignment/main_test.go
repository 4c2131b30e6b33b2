package main

import (
	"testing"

	"github.com/colgen/colgen/docs/examples/internal/exampletest"
)

func TestBothStatementsHaveOneOptimum(t *testing.T) {
	exampletest.Compare(t, read, "3 7\n17 21 22 18 24 15 20 23 16 21 16 17 16 19 16 20 16 25 24 16 17\n8 15 14 23 8 16 8 15 7 23 22 11 11 12 21 20 6 22 24 10 24\n36 34 38\n")
}
