// Package tsp solves symmetric and asymmetric travelling salesman problems.
//
// Solve finds a good tour by local search, and bounds all tours by the subtour LP: two edges at each city, and at
// least two across the boundary of every set of cities. That LP needs cuts and pricing at once, and cities given by
// coordinates never need a table of distances. The LP's reduced costs then rule out most edges, and branch and cut on
// the rest, with blossoms and combs, proves a tour optimal. Verify checks an answer without solving anything.
//
// Cities are counted from 0 here, and from 1 in TSPLIB's files.
package tsp
