package simplex

import (
	"github.com/colgen/colgen/master/internal/lu"
	"github.com/colgen/colgen/master/internal/sparse"
)

// primalEdges keeps projected steepest-edge weights: the squared length of each nonbasic variable's edge, counting only
// the variables of a reference set. With the nonbasic variables as that set every weight is one, so a start is free.
type primalEdges struct {
	weight    []float64
	reference []uint8 // 1 for a member of the set
	projected []sparse.Entry
	stream    lu.Stream
}

func (w *primalEdges) reset(v *vertex) {
	w.weight, w.reference = sparse.Filled(w.weight, len(v.side), 1), sparse.Filled(w.reference, len(v.side), 1)
	for _, j := range v.head {
		w.reference[j] = 0
	}
}

// project returns the vector whose product with any column is the overlap of that column's edge with the entering one.
func (w *primalEdges) project(v *vertex, column []sparse.Entry) []sparse.Entry {
	projected, count := sparse.Resize(w.projected[:0], len(column)+1), 0
	for _, e := range column {
		projected[count] = e
		count += int(w.reference[v.head[e.Index]])
	}
	w.projected = projected[:count]
	return v.factor.SolveTransposed(&w.stream, w.projected)
}

// update follows project, given the pivot row and the overlap for each of its entries.
func (w *primalEdges) update(entering, leaving int32, row []sparse.Entry, overlap []float64, pivot float64) {
	own, inverse := float64(w.reference[entering]), 1/pivot
	exact := own + sparse.SquaredNorm(w.projected)
	weights, reference := w.weight, w.reference[:len(w.weight)]
	for k, e := range row {
		ratio := e.Value * inverse
		weight := weights[e.Index] + ratio*(ratio*exact-2*overlap[k])
		weights[e.Index] = beyond(weight, float64(reference[e.Index])+own*ratio*ratio+minWeight, 0)
	}
	weights[leaving] = max(minWeight, exact*inverse*inverse)
}
