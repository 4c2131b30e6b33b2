// Package milp holds a mixed-integer linear program in the form that the parts of the branch and cut share:
//
//	minimise offset + c·x  subject to  lower ≤ A x ≤ upper,  l ≤ x ≤ u,  some x integer,
//
// with the tolerances that they work to and the meter that counts their work.
package milp
