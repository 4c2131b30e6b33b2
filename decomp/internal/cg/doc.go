// Package cg owns one price-and-cut solve of one node. A [Solver] has a restricted master, and a [Run] is its work on
// the node whose restrictions are in force there: it gives a Lagrangian bound, a point and an [Outcome].
// The package also holds Farkas pricing, the audit of oracles, and the [Incumbent] that bounds are measured against.
//
// It knows nothing of what a branch is. A Solver is for one goroutine at a time; several may share a pool.
package cg
