// Package tree holds the open nodes of a branch and bound, and says which to take next.
//
// The search plunges: it goes on with a child, or with a sibling left on the way, while that is promising, since the
// relaxation is then a few pivots from its optimum. Between plunges it takes the node with the best estimate, and every
// so often that with the best bound. Plunges have a limited length and ties go to the oldest node, so every node has its
// turn even where the tree has no end.
package tree
