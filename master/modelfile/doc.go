// Package modelfile reads and writes linear and mixed-integer models as MPS (fixed and free) and CPLEX LP files.
//
// Where solvers disagree on a corner of a format, [Read] follows CPLEX and returns a warning. What a [master.Model]
// cannot hold (quadratic terms, special ordered sets, semi-continuous variables, indicators) is refused by name.
package modelfile
