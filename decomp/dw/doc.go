// Package dw solves an explicit model by Dantzig-Wolfe decomposition, with no oracle to write.
//
// A [Structure] sorts the rows of a model into blocks; the rest link them. It is built in code, read from a .dec
// file by [ReadDec], or found by [Detect]. [Solve] gives each block an oracle (a linear program, an integer program
// or a knapsack), runs package decomp on them, and returns the answer in the model's own variables and rows.
package dw
