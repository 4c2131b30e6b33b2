// Package smps reads two-stage stochastic programs in the SMPS format of Birge, Dempster, Gassmann, Gunn, King and
// Wallace (1987), and writes random ones.
//
// A program has three parts. The core is an MPS model. The time part names the first column and row of each stage, in the
// core's order. The stoch part replaces numbers of the second stage, in discrete INDEP, BLOCKS and SCENARIOS sections.
package smps
