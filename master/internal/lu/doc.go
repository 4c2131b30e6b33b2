// Package lu factorises a simplex basis, solves with it and with its transpose, and replaces its columns.
//
// Pivots are numbered in the order of their elimination, and such a number is called a slot. In slots, L and the
// transpose of U are both lower triangular. A Forrest-Tomlin update (Mathematical Programming 2, 1972) retires the
// slot of the leaving column and appends a new one, with one more row in each of the two triangles. Nothing is ever
// removed or permuted, so a solve is two sweeps in slot order, a sparse sweep needs only a bit set in place of a graph
// search, and updates can be undone.
package lu
