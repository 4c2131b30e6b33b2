// Package improve finds short tours by local search: a greedy start, Lin-Kernighan chains whose step is a 3-opt move
// (which includes Or-opt), and double-bridge kicks.
//
// The search sees only undirected spaces. In the double of a directed one, the moves that keep the fixed edges are
// exactly those that reverse no part of the tour.
//
// Effort is set by counts, and the random numbers are seeded, so a result never depends on the clock.
package improve
