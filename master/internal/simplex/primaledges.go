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

// update follows a pivot with this column and row. It is called before the basis changes.
func (w *primalEdges) update(v *vertex, entering, leaving int32, column []sparse.Entry, row *pivotRow, pivot float64) {
	projected, count := sparse.Resize(w.projected, len(column)+1), 0
	for _, e := range column {
		projected[count] = e
		count += int(w.reference[v.head[e.Index]])
	}
	w.projected = projected[:count]
	own := float64(w.reference[entering])
	exact := own + sparse.SquaredNorm(w.projected)

	overlap := row.along(v, v.factor.SolveTransposed(&w.stream, w.projected))
	inverse := 1 / pivot
	for k, e := range row.entries {
		ratio := e.Value * inverse
		weight := w.weight[e.Index] + ratio*(ratio*exact-2*overlap[k])
		if floor := float64(w.reference[e.Index]) + own*ratio*ratio + minWeight; weight < floor {
			weight = floor
		}
		w.weight[e.Index] = weight
	}
	w.weight[leaving] = max(minWeight, exact*inverse*inverse)
}
