// Package labels finds cheap elementary paths under resource windows, by labelling.
//
// A label is a partial path: its price, the resources that it has used, the nodes that it remembers, and the parity of
// its visits to each subset-row rule. Labels are settled in buckets of the first resource, from both ends of the graph,
// and joined in the middle (Righini and Salani, 2006). A label remembers only some of its nodes (the ng-routes of
// Baldacci, Mingozzi and Roberti, 2011). Where that lets a cheap path run through a cycle, the memory grows and the
// search is repeated, with the labels of the previous pass as completion bounds (Martinelli, Pecin and Poggi, 2014).
//
// The same bounds show which arcs lie on no path below a given price, and list all such paths when they are few.
//
// That search is the [Finder]. A [Forward] labels from the source alone (Irnich and Desaulniers, 2005), which is all
// that a user's own extension function allows, and is quicker where no price is negative.
package labels
