// Package lp is colgen lp, for linear and integer models: the choice of a method, the pictures of its steps, and the
// generators.
package lp
