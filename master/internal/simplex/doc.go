// Package simplex is the bounded-variable revised simplex method, primal and dual, on an [lp.Problem].
//
// A vertex is a basis with its primal and dual values. The two methods move it, each with its own pricing weights and
// ratio test, and each is free to perturb and shift the costs or bounds that it works with. The [Engine] then puts the
// true data back, sees what is still infeasible, and calls the method that suits, until the answer passes its check.
//
// The dual method follows Koberstein, "The dual simplex method: techniques for a fast and stable implementation" (2005).
// The steepest-edge recurrences are those of Forrest and Goldfarb, Mathematical Programming 57 (1992).
package simplex
