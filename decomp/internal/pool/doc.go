// Package pool owns what all the solvers of one problem share: the problem as a minimisation, and every known column
// and row as an immutable value. It also checks points against that problem.
//
// It knows nothing of any LP or any node. A Pool is safe for concurrent use.
package pool
