// Package branchcut proves a tour optimal by branch, cut and price (Padberg and Rinaldi, 1991), starting from the
// duals of the subtour LP.
//
// It is one call of decomp.Solve. A core of likely edges are plain variables, and all others are the columns of a
// Distinct block. A row has terms for the core and a rule for the rest, so the common case costs no more than in an
// explicit model, and every bound holds for the complete graph.
//
// The files are the parts that the framework asks for: network.go the problem, price.go the oracle, separate.go the
// cuts, branch.go the brancher and heuristic.go the tours.
//
// The space must be undirected; a directed one is doubled first.
package branchcut
