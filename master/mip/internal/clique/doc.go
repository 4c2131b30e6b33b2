// Package clique holds the conflict graph of a problem's binary variables, as a table of cliques: sets of literals of
// which at most one is true. See Atamtürk, Nemhauser and Savelsbergh, "Conflict graphs in solving integer programming
// problems" (2000).
package clique
