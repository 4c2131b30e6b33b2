// Package presolve shrinks a linear program, and maps an answer to the smaller one back: values, duals and basis.
//
// The reductions are those of Andersen and Andersen, Mathematical Programming 71 (1995), built from a few steps that
// each know how to undo themselves. Presolve proves nothing. Where it meets a sign of infeasibility or unboundedness it
// leaves that part alone, for the simplex method to find with a ray.
package presolve
