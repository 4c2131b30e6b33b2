// Package dw solves an explicit model by Dantzig-Wolfe decomposition, with no oracle to write.
//
// A [Structure] sorts the rows of a model into blocks; the rest link them. It is built in code, read from a .dec
// file by [ReadDec], or found by [Detect]. [Solve] gives each block an oracle (a linear program, a knapsack, a
// search over several knapsack rows, or a branch and cut), runs package decomp on them, and returns the answer in the
// model's own variables and rows. For an integer model, a branch and cut on the whole model runs beside that, and the
// two share their solutions and bounds. [SolveCompact] runs it alone.
package dw
