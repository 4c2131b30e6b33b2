// Package cutstock is colgen cutstock, for cutting plans: its flags, report, plot and generator.
package cutstock
