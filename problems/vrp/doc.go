// Package vrp finds the shortest routes on which equal vehicles from one depot serve every customer once, within
// their capacity and the customers' time windows, and proves that they are the shortest.
//
// The elements are the edges, or the arcs if distances depend on the direction. A row for each customer asks for one
// visit, and the fleet is one block whose columns are the elementary routes, priced by [pricing.ResourcePaths].
// Rounded capacity cuts and subset-row cuts strengthen the bound, and ruin and recreate supplies good routes early.
package vrp
