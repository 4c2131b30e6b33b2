// Package primal holds the heuristics that look for solutions, and shares the work out among them.
// Berthold, "Primal heuristics for mixed integer programs" (2006), describes most of them.
package primal
