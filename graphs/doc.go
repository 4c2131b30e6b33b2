// Package graphs holds the graph algorithms that oracles and separators are made of: shortest paths, maximum flow,
// minimum cuts and components.
//
// A [Digraph] is only a shape. Costs and capacities are slices with an entry for each arc, so one graph serves
// every round of prices and any number of threads. Each algorithm has a workspace ([Dijkstra], [MaxFlow]) that
// belongs to one goroutine and is reused from call to call without allocating.
//
// Undirected graphs, whose shape changes with every point that a separator sees, are a plain list of [Edge]:
// see [Components], [MinCut], [CutsBelow], [Shrink] and [GomoryHu].
//
// [FromGonum] and [FromIterator] convert the graphs of other libraries.
package graphs
