// Package cutting is the contract between the master and the separators that find its rows, with separators that
// are ready to use.
//
// A [Separator] gets a [Point] and returns cuts that the point violates. It needs no memory: a pool (package cutpool)
// drops duplicates, ages slack cuts out of the master, and brings them back when they are violated again.
package cutting
