// Package convex owns the restricted master of a problem whose rows have convex costs and no bounds, and whose blocks
// have a fixed use. With f_i the cost of row i, it is
//
//	minimise c·λ + Σ f_i(a_i·λ)  subject to  Σ_{j∈k} λ_j = d_k for each block k,  λ ≥ 0
//
// and the dual of row i is −f_i′. Column generation on it is disaggregate simplicial decomposition: see Larsson and
// Patriksson, "Simplicial decomposition with disaggregated representation for the traffic assignment problem" (1992).
//
// It knows nothing of oracles or of the tree.
package convex
