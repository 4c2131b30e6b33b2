// Package search is the branch and cut itself. It joins presolve, the domain, the relaxation, cuts, branching,
// heuristics and the tree.
//
// A search goes through phases: presolve, the first relaxation, rounds of cuts, heuristics at the root, and then the
// nodes. When the root has fixed many variables it restarts from presolve. It moves in small steps and can pause between
// any two, which does not change what it does next.
package search
