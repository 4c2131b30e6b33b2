package stabilise

import (
	"math"

	"github.com/colgen/colgen/decomp/internal/rmp"
	"github.com/colgen/colgen/internal/digest"
	"github.com/colgen/colgen/internal/num"
)

const (
	// penaltyRange is how far a penalty variable lets its row be violated, relative to the row's bound. It is so
	// little that the duals found with the penalties are as a rule optimal without them.
	penaltyRange = 1e-4

	// boxWidth is how far a dual may be from the centre for free, relative to the mean size of the duals.
	// With no width, the duals would stay on a centre that is only a guess.
	boxWidth = 0.1
)

// Penalties draw the duals of a degenerate master towards a stability centre. Such a master has many optimal duals,
// and the simplex picks an extreme one, whose columns are of no use; with long columns that can go on for thousands
// of rounds. Each row gets two variables with a tiny range, whose costs make the simplex pick the duals nearest to the
// centre. See du Merle, Villeneuve, Desrosiers and Hansen, "Stabilized column generation" (1999).
func Penalties(rows []rmp.Row, centre rmp.Duals) []rmp.Penalty {
	y := Dense(centre, len(rows))
	mean := MeanSize(y)
	var penalties []rmp.Penalty
	for i := range rows {
		r := &rows[i]
		bound := r.Lower
		if y[i] < 0 {
			bound = r.Upper
		}
		if r.Def.Lazy || y[i] == 0 || !num.Finite(bound) {
			continue
		}
		for _, coef := range []float64{1, -1} {
			jitter := 1 + float64(digest.Start.Int(len(penalties))%1024)/1024 // equal ranges would leave the master degenerate
			upper := penaltyRange * jitter * math.Abs(bound)
			penalties = append(penalties, rmp.Penalty{Row: r, Coef: coef, Cost: coef*y[i] + boxWidth*mean, Upper: upper})
		}
	}
	return penalties
}
