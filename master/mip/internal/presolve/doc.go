// Package presolve makes a mixed-integer problem smaller and its relaxation tighter.
//
// Each step is a pass over the problem, and the passes are repeated while they change it. A variable that stays keeps
// its meaning, and one that goes is an affine function of those that were left at the time. Most steps keep every
// solution, and so serve for any objective; the dual ones keep only an optimum. See Achterberg, Bixby, Gu, Rothberg and
// Weninger, "Presolve reductions in mixed integer programming" (2020).
package presolve
