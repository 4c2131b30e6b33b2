package cutting

import (
	"math"

	"github.com/colgen/colgen/internal/dense"
	"github.com/colgen/colgen/master"
)

// An ellipsoid lies in the space that a model's equations leave, whose points are origin + Σ w[k] frame[k].
// It is the set of w = centre + Σ u[k] axes[k] with ‖u‖ ≤ 1. Keeping the axes B, and not the matrix D = B Bᵀ of the
// textbooks, keeps D positive definite through any number of cuts.
type ellipsoid struct {
	origin    []float64
	frame     [][]float64
	centre    []float64
	axes      [][]float64
	logVolume float64 // relative to the first

	x                   []float64 // the centre, in the model's variables
	normal, slant, move []float64 // of the latest cut: in w, in u, and the axis along it
}

// enclose returns an ellipsoid around the part of a box that meets the equations. Equations that contradict the ones
// before them are ignored.
func enclose(lower, upper []float64, equations []master.Constraint) *ellipsoid {
	// In units of each variable's longest distance to its bounds, the box lies in a ball of radius √n.
	n := len(lower)
	e := &ellipsoid{origin: make([]float64, n), x: make([]float64, n)}
	unit, shift := make([]float64, n), make([]float64, n)
	var normals [][]float64 // orthonormal
	for j := range n {
		e.origin[j] = min(max(0, lower[j]), upper[j])
		if unit[j] = max(upper[j]-e.origin[j], e.origin[j]-lower[j]); unit[j] == 0 {
			normals = append(normals, unitVector(n, j))
		}
	}
	for _, row := range equations {
		a, lack := make([]float64, n), row.Lower
		for _, t := range row.Terms {
			a[t.Var] += t.Coef * unit[t.Var]
			lack -= t.Coef * e.origin[t.Var]
		}
		lack -= dense.Dot(a, shift)
		size := length(a)
		if left := orthonormalize(a, normals); left > ellipsoidRank*size {
			normals = append(normals, a)
			dense.Axpy(lack/left, a, shift)
		}
	}
	fixed := len(normals)
	for j := range n {
		// The squares of what is left of all n unit vectors add up to the dimension still missing.
		if a := unitVector(n, j); orthonormalize(a, normals) > 0.5/math.Sqrt(float64(n)) {
			normals = append(normals, a)
		}
	}
	e.frame = normals[fixed:]
	d := len(e.frame)
	for j := range n {
		e.origin[j] += unit[j] * shift[j]
		for _, direction := range e.frame {
			direction[j] *= unit[j]
		}
	}
	for k := range d {
		e.axes = append(e.axes, make([]float64, d))
		e.axes[k][k] = math.Sqrt(float64(n))
	}
	e.centre, e.normal, e.slant, e.move = make([]float64, d), make([]float64, d), make([]float64, d), make([]float64, d)
	copy(e.x, e.origin)
	return e
}

func unitVector(n, j int) []float64 {
	a := make([]float64, n)
	a[j] = 1
	return a
}

func length(a []float64) float64 { return math.Sqrt(dense.Dot(a, a)) }

func scale(factor float64, a []float64) {
	for j := range a {
		a[j] *= factor
	}
}

// orthonormalize takes from a its parts along orthonormal vectors, and scales what is left to length 1.
// It returns the length that this had.
func orthonormalize(a []float64, vectors [][]float64) float64 {
	for range 2 { // the second pass removes the rounding error of the first
		for _, v := range vectors {
			dense.Axpy(-dense.Dot(a, v), v, a)
		}
	}
	left := length(a)
	if left > 0 {
		scale(1/left, a)
	}
	return left
}

// aim returns by how much a sum of terms can differ, within the ellipsoid, from its value at the centre.
func (e *ellipsoid) aim(terms []master.Term) float64 {
	for k, direction := range e.frame {
		e.normal[k] = sumOfTerms(terms, direction)
	}
	for k, axis := range e.axes {
		e.slant[k] = dense.Dot(e.normal, axis)
	}
	return length(e.slant)
}

// halve becomes the least ellipsoid around the half in which the sum last aimed at is above its value at the centre,
// or below for a sign of -1. In d dimensions, that shrinks the volume by more than the factor exp(-1/(2(d+1))).
func (e *ellipsoid) halve(sign float64) {
	d := float64(len(e.axes))
	scale(sign/length(e.slant), e.slant)
	clear(e.move)
	for k, axis := range e.axes {
		dense.Axpy(e.slant[k], axis, e.move)
	}
	dense.Axpy(1/(d+1), e.move, e.centre)
	along, across := d/(d+1), 1.0
	if d > 1 {
		across = d / math.Sqrt(d*d-1)
	}
	for k, axis := range e.axes {
		scale(across, axis)
		dense.Axpy((along-across)*e.slant[k], e.move, axis)
	}
	e.logVolume += math.Log(along) + (d-1)*math.Log(across)
	copy(e.x, e.origin)
	e.addInFrame(e.centre, e.x)
}

// addInFrame adds to x the direction that has the coordinates w.
func (e *ellipsoid) addInFrame(w, x []float64) {
	for k, direction := range e.frame {
		dense.Axpy(w[k], direction, x)
	}
}

func sumOfTerms(terms []master.Term, x []float64) (sum float64) {
	for _, t := range terms {
		sum += t.Coef * x[t.Var]
	}
	return sum
}
