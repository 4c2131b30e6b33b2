// Package pricing is the contract between the master and the oracles that find its columns, with oracles that are
// ready to use.
//
// An [Oracle] gets a [Query], which holds a price for each element and the price to beat, and minimises. It never
// sees a dual sign or a phase. Its [Result] holds the columns that it found and, apart from them, what it proved.
// The plain way to write one is to find the cheapest column and return [Query.Cheapest] of it.
package pricing
