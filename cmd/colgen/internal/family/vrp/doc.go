// Package vrp is colgen vrp, for vehicle routes: its flags, report, plot and generator.
package vrp
