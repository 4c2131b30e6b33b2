// Package mip solves an explicit mixed-integer model by branch and cut.
//
// [Solve] solves a model once. A [Search] does the same in instalments, and can be saved and resumed. A [Solver] is for
// a model that is solved many times with other costs or bounds, as a block of a decomposition is: it presolves once, and
// keeps its cuts, its pseudo-costs and its basis from call to call.
//
// A solution's integer variables are exact integers, and it has been checked against the rows as they were written.
// Effort is measured in work, never by the clock, so an answer depends only on the calls that led to it.
package mip
