// Package comb finds violated combs, the domino-parity inequalities that generalise them, and local cuts.
//
// A comb is a handle H and an odd number k ≥ 3 of disjoint teeth T, each with nodes inside and outside the handle.
// With δ(S) for the edges that leave S, every tour has
//
//	x(δ(H)) + Σ x(δ(T)) ≥ 3k + 1
//
// (Grötschel and Padberg, 1979). A blossom is a comb whose teeth are edges. See [DominoParity] for the general form.
//
// Two searches work together, and neither is exact. One lists light dominoes (domino.go) and combines them by Gaussian
// elimination (parity.go); it finds the most. The other takes a handle (handles.go), gives it teeth (draft.go) and moves
// nodes in and out of the sets (tighten.go); its rows are the sparser. It also tries the handles of the first, and
// those of earlier combs.
//
// Local cuts (local.go) go on where those end, at a much higher cost. Each comes from an LP on a chunk of a dozen
// nodes (chunk.go), whose rows are linear forests (forest.go).
package comb
