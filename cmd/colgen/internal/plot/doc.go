// Package plot draws charts and maps as SVG, PNG or PDF, in one style and one palette.
package plot
