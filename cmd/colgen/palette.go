package main

import "image/color"

// hue is the colour of the ith series, from Paul Tol's schemes, which people with colour blindness can tell apart.
func hue(i int) color.Color {
	palette := [...]uint32{0x4477aa, 0xee6677, 0x228833, 0xccbb44, 0x66ccee, 0xaa3377, 0xee7733, 0x332288, 0x44aa99, 0x882255}
	rgb := palette[i%len(palette)]
	return color.NRGBA{R: uint8(rgb >> 16), G: uint8(rgb >> 8), B: uint8(rgb), A: 0xff}
}

// grey is the colour of what is there but does not matter, from 0 for white to 1 for black.
func grey(darkness float64) color.Color { return color.Gray{Y: uint8(255 * (1 - darkness))} }

// paler is a colour on which black text can be read.
func paler(c color.Color) color.Color {
	r, g, b, _ := c.RGBA()
	return color.RGBA64{R: uint16(r/2 + 0x7fff), G: uint16(g/2 + 0x7fff), B: uint16(b/2 + 0x7fff), A: 0xffff}
}
