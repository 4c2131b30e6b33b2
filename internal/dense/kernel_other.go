//go:build !amd64 || purego

package dense

func dot(x, y []float64) float64 { return dotGo(x, y) }

func axpy(alpha float64, x, y []float64) { axpyGo(alpha, x, y) }

func multiply(c tiles, count int, alpha float64, a []float64, step int, b []float64, depth int) {
	multiplyGo(c, count, alpha, a, step, b, depth)
}

func substitute(x []float64, step, count int, l *tile, inverse *[side]float64) {
	substituteGo(x, step, count, l, inverse)
}

func copyLines(to []float64, toStep int, from []float64, fromStep, count int) {
	copyLinesGo(to, toStep, from, fromStep, count)
}
