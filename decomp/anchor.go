package decomp

import (
	"math"

	"github.com/colgen/colgen/internal/digest"
	"github.com/colgen/colgen/internal/num"
)

const (
	// springReach is how far a spring lets its row give way, relative to the row's bound. It is so little that the
	// duals found with springs are as a rule optimal without them.
	springReach = 1e-4

	// springSlack is how far a dual may be from its anchor for free, relative to the mean size of the duals.
	springSlack = 0.1
)

// An anchor draws the duals of a degenerate master towards a good guess. Such a master has many optimal duals, and
// the simplex picks an extreme one, whose columns are of no use; with long columns that can go on for thousands of
// rounds. Each row gets two springs: variables with a tiny range, whose costs make the simplex pick the duals nearest
// to the guess (du Merle, Villeneuve, Desrosiers and Hansen, 1999). They are removed before the loop ends.
type anchor struct {
	guess   duals // for the next run
	springs []*column
}

// A spring is the single entry of a column that lets a row give way.
type spring struct {
	row  *row
	coef float64
}

func isSpring(c *column) bool { return c.spring != nil }

// anchor adds the springs, if there is a guess and the master is one that they suit. They cost pivots, which pays
// only where the rounds are dear, as those of oracles that honour rules are.
func (l *loop) anchor() {
	guess := l.anchoring.guess
	l.anchoring.guess = nil
	if len(guess) == 0 || !l.smoothing || !l.ruled || len(l.required.separators) > 0 || !l.master.vertex() {
		return
	}
	centre, mean := make([]float64, len(l.rows)), 0.0
	for _, d := range guess {
		if d.row.index >= 0 {
			centre[d.row.index] = d.value
			mean += math.Abs(d.value) / float64(len(l.rows))
		}
	}
	for i := range l.rows {
		r := &l.rows[i]
		if r.lazy || centre[i] == 0 {
			continue
		}
		bound := r.lower
		if centre[i] < 0 {
			bound = r.upper
		}
		if !num.Finite(bound) {
			continue
		}
		for _, coef := range []float64{1, -1} {
			// Equal ranges would leave the master degenerate.
			jitter := 1 + float64(digest.Start.Int(len(l.anchoring.springs))%1024)/1024
			c := &column{
				cost: coef*centre[i] + springSlack*mean, upper: springReach * jitter * math.Abs(bound),
				spring: &spring{r, coef}, null: true, slot: -1,
			}
			l.activate(c)
			l.anchoring.springs = append(l.anchoring.springs, c)
		}
	}
}

func (l *loop) anchored() bool { return len(l.anchoring.springs) > 0 }

// settled reports whether the bound has met the cost of the anchored master.
func (l *loop) settled() bool {
	if l.point == nil {
		return false
	}
	cost := l.point.cost
	for _, c := range l.anchoring.springs {
		cost += c.times * c.cost
	}
	return l.enough(l.best.bound, cost)
}

// unanchor takes the springs out again.
func (l *loop) unanchor() {
	for _, c := range l.anchoring.springs {
		c.deactivate()
		c.dropped = true
	}
	l.anchoring.springs = nil
}
