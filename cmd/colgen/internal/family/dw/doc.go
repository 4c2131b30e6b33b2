// Package dw is colgen dw, for block-structured models: its flags, report, plot and generator.
package dw
