// Package branch chooses the variable to branch on, by reliability branching (Achterberg, Koch and Martin, "Branching
// rules revisited", 2005): pseudo-costs where they rest on enough observations, and strong branching elsewhere.
// Where the objective does not tell candidates apart, their records of inferences and of failures do (Achterberg and
// Berthold, "Hybrid branching", 2009).
package branch
