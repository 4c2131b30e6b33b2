// Package tree owns the branch-and-bound tree: the open nodes and their order, the bases that they may keep, the
// incumbent and the global bound. It knows nothing of how a node is solved.
package tree
