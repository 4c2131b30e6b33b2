// Package benders is "colgen benders": an explicit model, or a two-stage stochastic program, by Benders decomposition.
package benders
