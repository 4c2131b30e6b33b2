// Package comb finds violated blossom and comb inequalities.
//
// A comb is a handle H and an odd number k ≥ 3 of disjoint teeth T, each with nodes inside and outside the handle.
// With δ(S) for the edges that leave S, every tour has
//
//	x(δ(H)) + Σ x(δ(T)) ≥ 3k + 1
//
// (Grötschel and Padberg, 1979). A blossom is a comb whose teeth are edges.
//
// The search proposes handles, gives each the best teeth that it can find, and then moves nodes in and out of all the
// sets while that lowers the left side. Handles come from the components and blocks of the fractional edges, from the
// cut trees that separate blossoms exactly, from the same in graphs with tight sets shrunk, and from earlier combs.
package comb
