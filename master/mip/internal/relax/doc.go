// Package relax is the linear relaxation of a mixed-integer problem, with the cuts that have been added to it.
// It hides the scaling of the simplex engine, and counts its work.
package relax
