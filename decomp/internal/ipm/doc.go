// Package ipm owns the other way to solve a restricted master, for many blocks that share few tight rows: multiplier
// steps, then a barrier method inside a box on the duals, and last the hand-over of the support to the simplex.
//
// It keeps the boxes and the penalties of its rounds, and repairs their points into solutions.
// It knows nothing of oracles or of the tree.
package ipm
