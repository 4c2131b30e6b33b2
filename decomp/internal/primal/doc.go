// Package primal owns the primal heuristics and their share of the work. A [Heuristic] looks for solutions near the
// point of a node, and a [Schedule] says whose turn it is.
//
// It knows nothing of the order of nodes. To add a heuristic, write a file with a type that implements Heuristic, and
// list it in [NewSchedule].
package primal
