// Package textbook runs the simplex method as a first course states it: with a named pivot rule, and with no scaling,
// presolve, crash or perturbation. It is for seeing how the method works; [master.Solve] is for getting answers.
//
// A model is brought to the form
//
//	minimise c·x  subject to  A x = b,  lower ≤ x ≤ upper
//
// by one slack variable s(row) for each inequality. Bounds stay bounds: a nonbasic variable stands at one of them, or
// at zero if it has none. The first basis takes for each inequality its slack, and for each equation a variable that
// has coefficient 1 or -1 there and is in no other row. A row for which that is infeasible gets an artificial
// variable a(row). Subscripts run over the model's variables, then the slacks, then the artificials.
//
// The primal and the dual method, all starts and all rules run on either of two representations: the revised one,
// which keeps a sparse LU factorisation in floating point, or the full tableau in exact rationals.
// Every answer is checked by [master.Verify].
//
// Three more things from such a course are here. [StandardForm] and [CanonicalForm] show the conversion of a model step
// by step, [Incremental] solves a model with two variables by cutting a polygon, and [Extremes] lists the extreme
// points and rays of a small polyhedron.
package textbook
