// Package barrier is a primal-dual interior-point method for a restricted master that has many blocks and few rows:
//
//	minimise    c·x + high·p − low·q
//	subject to  A x + p − q = b,  Σ_{j∈k} x_j = d_k for each group k,  x, p, q ≥ 0
//
// The rows are elastic: p and q hold their duals between low and high. So any guess at x and any duals within those
// limits give a feasible start, and there is always an optimum.
//
// The groups' equations are eliminated, which leaves one dense Cholesky factorisation an iteration, as large as A
// has rows. With z the reduced costs, θ = x/z and Θ_k = Σ_{j∈k} θ_j, its matrix is
//
//	Σ_j θ_j a_j a_jᵀ − Σ_k v_k v_kᵀ / Θ_k,  where v_k = Σ_{j∈k} θ_j a_j
//
// The first column of a group, its key, is empty and free of cost: the caller gives the others as differences from
// the heaviest. They are far sparser, and the subtraction above then loses few digits.
//
// The steps are Mehrotra's, with the centrality correctors of Gondzio, "Multiple centrality corrections in a
// primal-dual method for linear programming" (1996). The result does not depend on the number of threads.
package barrier
