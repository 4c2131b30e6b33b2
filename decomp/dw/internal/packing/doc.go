// Package packing solves blocks that choose items under several knapsack rows, with no linear program:
//
//	minimise p·x + q·u  subject to  aᵢ·x − cᵢ·u(i) ≤ bᵢ,  x binary,  a ≥ 0.
//
// A row may have one relief variable u(i), with cᵢ > 0, which buys it more room: a setup, an overtime, a maximum.
// This covers multidimensional and temporal knapsacks, independent sets and colour classes.
//
// The search is depth first. Its bound gives each item a home among its rows and ignores the others, which leaves
// separate knapsacks, each bounded by its fractional optimum (Dantzig, 1957). For rows that are cliques this is the
// clique-cover bound of the independent-set problem.
package packing
