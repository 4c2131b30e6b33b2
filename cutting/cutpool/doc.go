// Package cutpool keeps the cuts of a cutting-plane loop: it drops duplicates, ages slack cuts out of the master, and
// brings them back when they are violated again.
//
// Package decomp does this for every separator. A [Pool] is needed only by a loop of your own around a master.Solver,
// which in each round calls Age, then Revive, then Offer with its separators' cuts.
package cutpool
