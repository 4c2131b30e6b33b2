// Package grouped solves a restricted master that has many blocks and few rows:
//
//	minimise    c·x + high·p − low·q
//	subject to  A x + p − q = b,  Σ_{j∈k} x_j = d_k for each group k,  x, p, q ≥ 0
//
// The rows are elastic: p and q hold their duals between low and high. So any guess at x and any duals within those
// limits give a feasible start, and there is always an optimum.
//
// The first column of a group, its key, is empty and free of cost: the caller gives the others as differences from
// the heaviest, which are far sparser.
//
// [Multipliers] is a first-order method, whose sweeps take time linear in the entries. A [Barrier] takes far fewer
// iterations, but each is cubic in the rows. A [Descent] is the inner step of the first, and of a master with convex
// costs. No result depends on the number of threads.
package grouped
