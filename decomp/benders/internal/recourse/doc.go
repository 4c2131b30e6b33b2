// Package recourse solves the subproblems of a Benders decomposition at a point x of the master, and sums what they
// say into cuts. Everything in it is minimised.
//
// A [Block] is the subproblem
//
//	Q(x) = min q·y   subject to   lower ≤ W y + T x ≤ upper,   y within its bounds.
//
// Duals π of its rows stay feasible when x changes, so with b the bound that each row meets and d = q - Wᵀπ,
//
//	Q(x) ≥ π·(b - T x) + d·(the bounds that y meets)   for every x.
//
// That is an optimality cut. With a Farkas ray for π and q = 0, the right side is at most 0 wherever the subproblem has
// a solution, which is a feasibility cut. See Benders (1962), and Van Slyke and Wets (1969).
//
// A subproblem is the pricing problem of the whole model's dual, and is run as one: each batch of subproblems is a
// pricing.Oracle that gets x as its prices and returns cuts as columns. Any pricing.Runner can therefore run them.
package recourse
