// Package tsp is colgen tsp, for shortest tours: its flags, report, plot and generator.
package tsp
