// Package node owns the work on one node of the tree after another: it moves a solver to the node, solves the
// relaxation with rounds of cuts, fixes by reduced costs, calls the heuristics, and branches.
//
// It knows nothing of the order of nodes, or of what the heuristics and the branching rules do.
package node
