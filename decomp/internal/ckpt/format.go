package ckpt

import (
	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/internal/digest"
)

// The saved types are the checkpoint's format, which stays readable for good: fields may be added, but none may be
// renamed or given another meaning. They refer to each other by index, and to nothing by -1.

// A State is what one solve has saved.
type State struct {
	Columns []savedColumn // oldest first
	Rows    []savedRow

	Incumbent    []savedUse
	HasIncumbent bool
	Proof        *savedProof // the one to publish
	Finished     bool        // a linear problem is solved, and only the above is kept

	Duals []savedDual // the master's
	Basis *savedBasis

	Search *savedSearch
}

type savedColumn struct {
	Subproblem, Block, Copy int // Subproblem is -1 for a plain variable, and Block then counts those
	Elements                []int32
	Amounts                 []float64
	Cost                    float64
	Ray                     bool
	Payload                 []byte

	Active bool
	Times  float64
}

type savedRow struct {
	Kind         pool.Kind
	Index        int // the problem's row, or the position of the block of a sum or a convexity row
	Elements     []int32
	Coefs        []float64
	Rule         []byte
	Uses         bool // the row counts the use of a group of blocks
	Group        int
	HasRule      bool
	Lower, Upper float64
	Active       bool
}

type savedUse struct {
	Column int
	Times  float64
}

type savedDual struct {
	Row   int
	Value float64
}

type savedProof struct {
	Bound float64
	Duals []savedDual
}

type savedBasis struct{ Basic, AtUpper, TightLower, TightUpper []int }

type savedSearch struct {
	Split, Reduced bool
	Nodes          []savedNode // parents before their children
	Fixed          []savedDecision
	RootFix        *savedProof
	Closed         float64
	Stuck          string
	History        []savedHistory
}

type savedNode struct {
	Parent   int
	Decision savedDecision
	Bound    float64
	Open     bool
}

type savedDecision struct {
	Column, Row, Block int // all -1 for a pair
	A, B               int32
	Together           bool
	Lower, Upper       float64
}

type savedHistory struct {
	Key    digest.Hash
	Sums   [2]float64
	Counts [2]int
}
