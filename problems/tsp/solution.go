package tsp

import "github.com/colgen/colgen/decomp"

// A Solution is the best tour found, with a bound on all tours. Cities are counted from 0.
type Solution struct {
	// Summary's Objective is the tour's Length or, if Relaxed, the value of the subtour LP.
	decomp.Summary `json:"-"`

	// Relaxed says that the problem solved was the subtour LP.
	Relaxed bool `json:"relaxed"`

	// Tour lists each city once, from city 0, and Length is its cost with the way back. If Relaxed, it is the quick
	// tour that started the LP. It is nil if no tour has the fixed edges.
	Tour   []int   `json:"tour"`
	Length float64 `json:"length"`

	// Edges, only if Relaxed, is the solution of the LP.
	Edges []Edge `json:"edges,omitempty"`

	// Proof holds the duals of the subtour LP. It is empty if there is no tour, or fewer than three cities.
	Proof Proof `json:"proof,omitzero"`
}

// An Edge is how much a solution of the subtour LP travels between two cities: one way only, if it is directed.
type Edge struct {
	From  int     `json:"from"`
	To    int     `json:"to"`
	Value float64 `json:"value"`
}
