// Package branchcut proves a tour optimal, starting from the duals of the subtour LP.
//
// It works in two stages, both through package decomp, on problems whose plain variables are some of the edges.
// The root stage cuts with subtours and combs on a small core of edges, prices all the others with the duals, and
// repeats with those that are missing. Its bound then leaves few edges that can be in a shorter tour, and the tree
// stage searches those. Local search, guided by the LP, supplies tours to both.
//
// The space must be undirected; a directed one is doubled first.
package branchcut
