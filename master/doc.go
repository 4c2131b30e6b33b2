// Package master solves linear programs by a sparse revised simplex method, primal and dual, and proves its answers.
//
// Build a [Model], and call [Solve] for one answer. A [Solver] keeps a model and its basis through edits, as the master
// problem of a decomposition needs. A [Solution] carries its proof: duals for an optimum, a Farkas ray for infeasibility,
// a ray for unboundedness. [Verify] checks any of them without a solver.
package master
