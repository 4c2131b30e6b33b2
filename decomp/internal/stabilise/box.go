package stabilise

import (
	"math"
	"slices"

	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/decomp/internal/rmp"
)

const (
	// A box starts at firstWidth of the mean size of the duals, about what they move by from a node to its child.
	firstWidth = 0.003

	// The side of a box that binds grows by boxGrowth at each move, so that a dual which has far to go gets there
	// in a few. After maxMoves the master is most likely infeasible, which only Farkas pricing can prove.
	boxGrowth, maxMoves = 2.0, 14
)

// Dense spreads duals over the linking rows, of which there are n. It leaves out those of other rows.
func Dense(y rmp.Duals, n int) []float64 {
	dense := make([]float64, n)
	for _, d := range y {
		if d.Row.Def.Kind == pool.Linking {
			dense[d.Row.Def.Index] = d.Value
		}
	}
	return dense
}

// Sparse lists the duals of the linking rows that are active, as far as their signs are allowed.
func Sparse(dense []float64, rows []rmp.Row) (y rmp.Duals) {
	for i, value := range dense {
		if rows[i].Active {
			y = y.With(&rows[i], value)
		}
	}
	return y
}

// A Box is the boxstep method of Marsten, Hogan and Blankenship (1975): the master's dual of row i stays within
// centre(i) ± width(i). In the primal, the row may then be violated at the price of either end, so the master is always
// feasible. Once the master is solved inside the box and still violates a row, the box moves there and grows.
type Box struct {
	rows          []rmp.Row
	centre, width []float64
	moves         int
}

// NewBox makes a box around a centre, which has a dual for each linking row. It is nil if they are all zero, and so
// give no scale.
func NewBox(rows []rmp.Row, centre []float64) *Box {
	size := MeanSize(centre)
	if size == 0 {
		return nil
	}
	return &Box{rows: rows, centre: centre, width: slices.Repeat([]float64{firstWidth * size}, len(rows))}
}

// MeanSize is the mean absolute value of some duals.
func MeanSize(duals []float64) (mean float64) {
	for _, y := range duals {
		mean += math.Abs(y) / float64(len(duals))
	}
	return mean
}

// Penalties are the variables that state the box in the master. There are none for a nil box, or once it has
// moved too often.
func (b *Box) Penalties() (penalties []rmp.Penalty) {
	if b == nil {
		return nil
	}
	for i := range b.rows {
		r, low, high := &b.rows[i], b.centre[i]-b.width[i], b.centre[i]+b.width[i]
		if !r.Active || b.moves > maxMoves {
			continue
		}
		if !math.IsInf(r.Lower, 0) || high < 0 {
			penalties = append(penalties, rmp.Penalty{Row: r, Coef: 1, Cost: high, Upper: math.Inf(1)})
		}
		if !math.IsInf(r.Upper, 0) || low > 0 {
			penalties = append(penalties, rmp.Penalty{Row: r, Coef: -1, Cost: -low, Upper: math.Inf(1)})
		}
	}
	return penalties
}

// Move centres the box on other duals, and widens it for the penalties that were in use.
func (b *Box) Move(centre rmp.Duals, binding []rmp.Penalty) {
	b.centre = Dense(centre, len(b.rows))
	b.moves++
	for _, p := range binding {
		b.width[p.Row.Def.Index] *= boxGrowth
	}
}
