// Package chart draws lines, dots and names, on axes or as a map, and writes them as SVG, PNG or PDF.
//
// It does nothing until it is used. General plotting packages parse their fonts and tables as the program starts, which
// every run would pay for, and which takes longer than solving a small model.
//
// Lengths on the page are in points, of 1/72 inch. Any text may be a user's: none of it acts on the file.
package chart
