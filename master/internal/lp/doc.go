// Package lp holds a linear program in the form that the simplex method and presolve work on, and judges answers to it.
//
// The form is
//
//	minimise c·x  subject to  A x − r = 0,  lower ≤ (x, r) ≤ upper.
//
// The n structural variables x come first, and variable n+i is the logical variable r of row i: the row's activity.
// Its column is minus a unit vector, so its reduced cost is the row's dual.
package lp
