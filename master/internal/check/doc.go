// Package check decides whether an answer to a linear program is right, in a way that does not depend on the units of
// its rows, variables or costs. The solvers and master.Verify share it.
//
// The measure is the componentwise backward error (Oettli and Prager, Numerische Mathematik 6, 1964): the error of a
// sum is compared with that sum's own terms, and never with an absolute number. Three things keep large terms from
// hiding a real error.
//
//   - A variable is measured from its anchor, the point of its bounds that is nearest to zero. So a narrow box far from
//     zero is held to its width.
//   - A value counts only up to a multiple of its grain, the least value at which its term matches the right-hand side
//     of one of its rows. So a point that has wandered to a huge bound earns no tolerance by that. Duals have grains
//     too, from the costs.
//   - Sums are computed in twice the working precision.
//
// A sum whose terms should all be zero has no size, and any rounding residue ("dust") in it is an error of 100%. A check
// that fails therefore sets the dust in the failing sums to zero, and checks that vector in full instead.
package check
