// Package mcf is colgen mcf, for multicommodity flows: its flags, report, plot and generator.
package mcf
