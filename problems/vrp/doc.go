// Package vrp finds cheap vehicle routes, and a bound that says how much cheaper any could be. Depots, kinds of vehicle,
// windows, prizes, pickups and reloads combine freely; see [Instance].
//
// Ruin and recreate finds the routes, at any size. A Lagrangian relaxation over walks gives a bound, also at any size.
// Up to a few hundred customers, branch and cut and price closes the gap. Its elements are the edges, or the arcs if the
// direction matters. A row for each customer asks for one visit, and each kind of vehicle is a block whose columns are the
// elementary routes, priced by [pricing.ResourcePaths]. Rounded capacity cuts and subset-row cuts strengthen it.
package vrp
