// Package normal restates a linear program so that its numbers are near one, whatever units it was written in.
//
// A solver's tolerances are absolute, and suit only such a program. Three changes bring it about: every variable is
// measured from the point of its bounds that is nearest to zero; rows, variables and costs get new units, which are
// powers of two; and bounds that lie far beyond all the others are left out until an answer needs them.
package normal
