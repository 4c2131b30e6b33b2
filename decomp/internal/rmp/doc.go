// Package rmp owns one restricted master problem: which of the pool's columns and rows are in it, their bounds at the
// current node, their values, prices and ages. A [Method] solves it, and [Simplex] is the usual one.
//
// It knows nothing of oracles or of the tree. A Master is for one goroutine at a time; several may share a pool.
package rmp
