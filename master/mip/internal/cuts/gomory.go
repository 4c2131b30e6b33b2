package cuts

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/master/mip/internal/milp"
	"github.com/colgen/colgen/master/mip/internal/relax"
)

const (
	// tableauRows is the number of rows of the tableau that one round cuts.
	tableauRows = 100

	// A cut of the tableau may have shortCut terms and denseShare of the variables. Denser ones slow every pivot.
	shortCut   = 250
	denseShare = 0.15

	// smallWeight is the share of the largest weight below which a row is left out of a sum.
	smallWeight = 1e-9
)

// gomory cuts the rows of the tableau whose basic variables are the most fractional.
type gomory struct {
	lp   *relax.LP
	sum  milp.Sum
	base []milp.Term
}

func (s *gomory) separate(ctx context.Context, at *point, g *generator, end int64) {
	var basics []int32
	for j := range at.n {
		if at.integer[j] && milp.Fraction(at.x[j]) >= minFraction {
			basics = append(basics, j)
		}
	}
	slices.SortStableFunc(basics, func(a, b int32) int { return cmp.Compare(milp.Fraction(at.x[b]), milp.Fraction(at.x[a])) })
	for _, j := range basics[:min(len(basics), tableauRows)] {
		if g.meter.Work > end || ctx.Err() != nil {
			return
		}
		weights, largest := s.lp.TableauWeights(j), 0.0
		for _, w := range weights {
			largest = max(largest, math.Abs(w.Value))
		}
		s.sum.Clear()
		for _, w := range weights {
			if math.Abs(w.Value) > smallWeight*largest {
				at.addRow(&s.sum, w.Value, w.Index)
				g.meter.Add(6 * len(at.rows[w.Index].Terms))
			}
		}
		s.base = s.sum.AppendTo(s.base[:0])
		g.fromTableau(s.base, shortCut+int(denseShare*float64(at.n)))
	}
}
