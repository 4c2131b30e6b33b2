// Package mcf solves multicommodity flow problems by generating paths.
//
// With x_p the flow on path p, and P_k the paths of commodity k, the objectives are
//
//	Cost:        minimise Σ cost_p x_p   subject to  Σ_{p∈P_k} x_p = demand_k,  load_a ≤ capacity_a
//	Concurrent:  minimise θ              subject to  Σ_{p∈P_k} x_p = demand_k,  load_a ≤ θ capacity_a
//	Throughput:  maximise Σ x_p          subject to  Σ_{p∈P_k} x_p ≤ demand_k,  load_a ≤ capacity_a
//	Equilibrium: minimise Σ ∫₀^load_a t_a  subject to  Σ_{p∈P_k} x_p = demand_k
//	System:      minimise Σ load_a t_a(load_a)  subject to the same
//
// where the concurrent factor is 1/θ, and t_a is an arc's travel time at its load; see [BPR].
// P_k may be limited in hops, cost and delay. In the terms of package decomp, an arc is an element, a capacity is a lazy
// row or one with a convex cost, a commodity is a block, and the commodities of one source are a subproblem, priced by one shortest-path tree.
//
// Build an [Instance] in code or with [ReadNetwork], then call [Solve]. [Verify] checks a solution with nothing but
// shortest paths.
package mcf
