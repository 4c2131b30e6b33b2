package cuts

import (
	"cmp"
	"math"
	"slices"

	"github.com/colgen/colgen/master/internal/sparse"
	"github.com/colgen/colgen/master/mip/internal/milp"
)

const (
	// maxParallelism is the largest cosine between two cuts of one round.
	maxParallelism = 0.8

	// choiceWork limits the choice of one round, which compares each cut with all that are left.
	choiceWork = 5e7

	// A cut leaves the pool when it has been slack in maxAge looks, or in unusedAge if it was never chosen.
	maxAge    = 50
	unusedAge = 5
)

// A Pool holds cuts, whether or not they are in the relaxation.
type Pool struct {
	cuts  []*pooled
	known map[uint64]*pooled // by direction
	meter *milp.Meter
	dense []float64
}

type pooled struct {
	milp.Row
	direction uint64
	norm      float64
	life      int // the looks that it may yet be slack for
	score     float64
}

func norm(cut milp.Row) float64 { return max(math.Sqrt(sparse.SquaredNorm(cut.Terms)), tie) }

func efficacy(cut milp.Row, norm float64, x []float64) float64 {
	return (sparse.Dot(cut.Terms, x) - cut.Upper) / norm
}

// Add copies a cut, unless the pool has a multiple of it that is as tight. It reports whether it did.
func (p *Pool) Add(cut milp.Row) bool {
	c := &pooled{Row: cut, direction: milp.Direction(cut.Terms), norm: norm(cut), life: unusedAge}
	twin := p.known[c.direction]
	if twin != nil && len(cut.Terms) > 0 && sparse.At(twin.Terms, cut.Terms[0].Index)*cut.Terms[0].Value > 0 {
		if twin.Upper/twin.norm <= c.Upper/c.norm+atBound {
			return false
		}
		twin.life = 0
	}
	c.Terms = slices.Clone(c.Terms)
	p.cuts, p.known[c.direction] = append(p.cuts, c), c
	return true
}

// Choose returns cuts that x breaks: the deepest for their length first, no two nearly parallel, with at most so many
// nonzeros in all. It ages the others.
func (p *Pool) Choose(x []float64, nonzeros int) []milp.Row {
	violated := p.look(x)
	slices.SortStableFunc(violated, func(a, b *pooled) int { return cmp.Compare(b.score, a.score) })
	p.dense = sparse.Zeroed(p.dense, len(x))
	var chosen []milp.Row
	end := p.meter.Work + choiceWork
	for len(violated) > 0 && nonzeros > 0 && p.meter.Work < end {
		c := violated[0]
		chosen, c.life = append(chosen, c.Row), maxAge
		nonzeros -= len(c.Terms)
		sparse.Scatter(p.dense, c.Terms)
		violated = slices.DeleteFunc(violated[1:], func(other *pooled) bool {
			p.meter.Add(len(other.Terms))
			return sparse.Dot(other.Terms, p.dense) > maxParallelism*c.norm*other.norm
		})
		sparse.Unscatter(p.dense, c.Terms)
	}
	return chosen
}

// look scores the cuts that x breaks, and returns them.
func (p *Pool) look(x []float64) (violated []*pooled) {
	p.cuts = slices.DeleteFunc(p.cuts, func(c *pooled) bool {
		if c.life <= 0 && p.known[c.direction] == c {
			delete(p.known, c.direction)
		}
		return c.life <= 0
	})
	for _, c := range p.cuts {
		p.meter.Add(5 + len(c.Terms))
		depth := efficacy(c.Row, c.norm, x)
		if depth > minEfficacy {
			c.score = depth / math.Sqrt(math.Sqrt(float64(1+len(c.Terms))))
			violated = append(violated, c)
		}
		if math.Abs(depth) > minEfficacy {
			c.life--
		}
	}
	return violated
}
