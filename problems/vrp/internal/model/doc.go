// Package model is a routing instance in the form that the local search, the bounds and the exact method share.
//
// Windows and the total load are part of every problem. Each further feature is a [Rule] on whole routes, so that
// features combine freely. Nothing here is quadratic in the customers, beyond a small table or the user's own matrix.
package model
