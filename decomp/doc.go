// Package decomp solves linear and integer programs that are too large to write down, by generating their columns
// and rows as they are needed.
//
// A [Problem] has elements with costs c, rows A that link them, and blocks k whose columns p are known only through
// an oracle. With x the total amount of each element, plain variables included, it is
//
//	minimise    c·x + Σ cost(p) λ(p)
//	subject to  x = Σ p λ(p)
//	            lower ≤ A x ≤ upper                    duals y
//	            min(k) ≤ Σ λ(p) over block k ≤ max(k)
//	            λ ≥ 0
//
// [Solve] keeps a restricted master with some of the columns and rows. Each round it solves that, asks the
// separators for violated rows, and asks the oracles for columns that are cheap at the prices c - Aᵀy.
// For any y, if the oracles prove that no column of block k costs less than m(k), the optimum is at least
//
//	Σ y·(lower or upper) + Σ m(k)·(min(k) or max(k)) + the plain variables at their cheaper bounds.
//
// That Lagrangian bound is the only one reported, and "optimal" means that a solution which was checked against
// the problem's own rows has met it. With the costs left out, a positive bound proves infeasibility.
//
// An integer problem runs the same loop at each node of a branch-and-bound search.
package decomp
