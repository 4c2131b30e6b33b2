// Package lshaped states the master of a Benders decomposition as a decomp.Problem, and finds its cuts.
// Everything in it is minimised.
//
// With an estimate θ(g) for the cost of each group of subproblems, the master is
//
//	minimise    c·x + Σ θ(g)
//	subject to  its own rows
//	            θ(g) ≥ each optimality cut of group g
//	            0 ≥ each feasibility cut.
//
// The cuts are lazy rows of package decomp's one search tree. This is the L-shaped method of Van Slyke and Wets (1969),
// with the several cuts a round of Birge and Louveaux (1988).
package lshaped
