// Package answer turns what a method outside package master has found into a checked Solution.
package answer
