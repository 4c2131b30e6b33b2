// Package cuts finds inequalities that every integer solution meets and that the optimum of the relaxation breaks.
//
// Gomory's cuts and those from sums of rows share their later steps. A base inequality is brought to the form of a
// mixed knapsack by substituting bounds; mixed-integer rounding, a lifted cover or a lifted flow cover cuts that
// knapsack; and the substitution is undone. Clique and implied-bound cuts come from tables. All go to a pool, from which
// the deep and unlike ones are chosen. See Wolter, "Implementation of cutting plane separators for mixed integer
// programs" (2006).
package cuts
