// Package explicit is the answer to a model that is given as a matrix, with its report, its table and its check.
// It is the same whichever method found it.
package explicit
