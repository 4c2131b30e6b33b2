// Package stabilise owns the stability centre, and keeps the duals at which the oracles are asked near it.
// A [Method] takes the master's duals in, gives the duals to price at, and hears what the Lagrangian was there.
//
// It knows nothing of columns. To add a method, write a file with a type that implements Method, and return it from [New].
// The [Box], [Penalties] and [Volume] change the master or do without it, so package cg drives them itself.
package stabilise
