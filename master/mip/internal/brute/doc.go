// Package brute gives the tests of the branch and cut small random problems, and their solutions by enumeration.
// It uses no part of the solver.
package brute
