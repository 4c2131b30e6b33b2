// Package domain holds the bounds of the variables at a node of the search, and draws conclusions from them.
//
// Every change goes on a trail, so that it can be undone. Propagation tightens each variable of a row a·x ≤ b by the
// least activity of the others. When that, or the linear program, ends in a contradiction, conflict analysis finds a
// few changes that suffice for it, and keeps them from coming together again. See Achterberg, "Constraint integer
// programming" (2007), chapters 7 and 11.
package domain
