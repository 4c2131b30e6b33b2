//go:build !purego

package dense

import "golang.org/x/sys/cpu"

// Each function here checks the bounds that its assembly relies on.

func hasAVX2() bool { return cpu.X86.HasAVX2 && cpu.X86.HasFMA }

func dot(x, y []float64) float64 {
	if !hasAVX2() {
		return dotGo(x, y)
	}
	return dotAVX2(x, y)
}

func axpy(alpha float64, x, y []float64) {
	if !hasAVX2() {
		axpyGo(alpha, x, y)
		return
	}
	axpyAVX2(alpha, x, y)
}

func multiply(c tiles, count int, alpha float64, a []float64, step int, b []float64, depth int) {
	if !hasAVX2() {
		multiplyGo(c, count, alpha, a, step, b, depth)
		return
	}
	_, _, _ = c.data[(count-1)*c.step+(side-1)*c.stride+side-1], a[(count-1)*step+depth*side-1], b[depth*side-1]
	s := 0
	if cpu.X86.HasAVX512F {
		for ; s+3 <= count; s += 3 {
			threeTilesAVX512(&c.data[s*c.step], c.stride, c.step, alpha, &a[s*step], step, &b[0], depth)
		}
		for ; s < count; s++ {
			tileAVX512(&c.data[s*c.step], c.stride, alpha, &a[s*step], &b[0], depth)
		}
	}
	for ; s < count; s++ {
		halfTileAVX2(&c.data[s*c.step], c.stride, alpha, &a[s*step], &b[0], depth)
		halfTileAVX2(&c.data[s*c.step+side/2*c.stride], c.stride, alpha, &a[s*step], &b[side/2], depth)
	}
}

func substitute(x []float64, step, count int, l *tile, inverse *[side]float64) {
	if !hasAVX2() {
		substituteGo(x, step, count, l, inverse)
		return
	}
	for s := range count {
		substituteAVX2((*tile)(x[s*step:]), l, inverse)
	}
}

func copyLines(to []float64, toStep int, from []float64, fromStep, count int) {
	if !hasAVX2() {
		copyLinesGo(to, toStep, from, fromStep, count)
		return
	}
	_, _ = to[(count-1)*toStep+side-1], from[(count-1)*fromStep+side-1]
	copyLinesAVX2(&to[0], toStep, &from[0], fromStep, count)
}

//go:noescape
func dotAVX2(x, y []float64) float64

//go:noescape
func axpyAVX2(alpha float64, x, y []float64)

//go:noescape
func halfTileAVX2(c *float64, stride int, alpha float64, a, b *float64, depth int)

//go:noescape
func substituteAVX2(x, l *tile, inverse *[side]float64)

//go:noescape
func copyLinesAVX2(to *float64, toStep int, from *float64, fromStep, count int)

//go:noescape
func tileAVX512(c *float64, stride int, alpha float64, a, b *float64, depth int)

//go:noescape
func threeTilesAVX512(c *float64, stride, cStep int, alpha float64, a *float64, aStep int, b *float64, depth int)
