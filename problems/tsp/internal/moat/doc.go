// Package moat prices every edge of a tour problem without listing the edges.
//
// A dual solution of the subtour relaxation gives each city a potential, and some sets of cities a moat of a
// certain width (Jünger and Pulleyblank, 1993). An edge's reduced cost is its cost, less the potentials of its ends
// and the moats that it crosses.
//
// Cities are known here by their places in a tour, where the sets that matter are a few runs of consecutive places.
package moat
