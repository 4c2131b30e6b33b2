// Package metric has the rules that turn coordinates into distances, for tours and routes alike: the straight line, the
// great circle, and those of TSPLIB (Reinelt, 1995).
package metric
