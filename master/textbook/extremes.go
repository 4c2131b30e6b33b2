package textbook

import (
	"context"
	"fmt"
	"math/big"
	"math/bits"
	"slices"

	"github.com/colgen/colgen/master"
)

// The largest polyhedra that are listed. The number of extreme points can grow exponentially with the dimension.
const (
	maxExtremeVars, maxExtremeRows = 50, 400
	maxExtremes                    = 2000
)

// A Polyhedron is given by what generates it. Its points are the convex combinations of Points, plus any non-negative
// multiples of Rays, plus any multiples of Lines. It is empty if it has no Points.
//
// If there are no Lines, then Points and Rays are exactly the extreme ones. A polyhedron that holds a line has no
// extreme point, and Points then has one point of each minimal face.
type Polyhedron struct {
	Points, Rays, Lines [][]*big.Rat
}

// Extremes lists, in exact arithmetic and in lexicographic order, what generates the feasible set of a model's
// relaxation. It takes up to 50 variables and 400 rows, and gives up once it holds more than 2,000 points and rays.
// The end of the context is an error.
//
// It is the double description method (Motzkin, Raiffa, Thompson and Thrall, 1953). It keeps the generators of the cone
// {(x, t) : A x ≤ t b, t ≥ 0} while it adds one row after the other. Those with t > 0 are points, and the others rays.
func Extremes(ctx context.Context, m *master.Model) (*Polyhedron, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	n := len(m.Vars)
	if n > maxExtremeVars || len(m.Rows) > maxExtremeRows {
		return nil, fmt.Errorf("the model has %d variables and %d rows, and extreme points are listed for at most %d and %d",
			n, len(m.Rows), maxExtremeVars, maxExtremeRows)
	}
	c := &cone{dimension: n + 1}
	for k := range n + 1 {
		c.lines = append(c.lines, unitVector(n+1, k, 1))
	}
	sides := append([]halfSpace{{vector: unitVector(n+1, n, -1)}}, halfSpaces(m)...)
	for _, h := range sides {
		if err := c.intersect(ctx, h.vector); err != nil {
			return nil, err
		}
	}
	return c.polyhedron(), nil
}

func unitVector(size, k int, entry int64) vector {
	v := make(vector, size)
	for j := range v {
		v[j] = new(big.Int)
	}
	v[k].SetInt64(entry)
	return v
}

// A cone is the sums of multiples of its lines and non-negative multiples of its rays.
type cone struct {
	dimension int
	lines     []vector
	rays      []ray
	sides     int // the half-spaces that it has been intersected with
}

type ray struct {
	vector
	tight sideSet // the half-spaces on whose border it lies
}

// A sideSet has a bit for each half-space.
type sideSet [(2*(maxExtremeVars+maxExtremeRows) + 64) / 64]uint64

func (s *sideSet) add(side int) { s[side/64] |= 1 << (side % 64) }

func (s *sideSet) and(t *sideSet) (both sideSet, count int) {
	for k := range s {
		both[k] = s[k] & t[k]
		count += bits.OnesCount64(both[k])
	}
	return both, count
}

// intersect cuts the cone with the half-space h·x ≤ 0.
func (c *cone) intersect(ctx context.Context, h vector) (err error) {
	crossing := slices.IndexFunc(c.lines, func(line vector) bool { return h.dot(line).Sign() != 0 })
	if crossing >= 0 {
		c.halveLine(h, crossing)
	} else {
		err = c.cutRays(ctx, h)
	}
	c.sides++
	return err
}

// halveLine makes a ray of a line that crosses the border of h, and slides the other generators along it to that border.
func (c *cone) halveLine(h vector, crossing int) {
	inward := ray{vector: c.lines[crossing]}
	c.lines = slices.Delete(c.lines, crossing, crossing+1)
	if h.dot(inward.vector).Sign() > 0 {
		for _, x := range inward.vector {
			x.Neg(x)
		}
	}
	rate := h.dot(inward.vector)
	slide := func(v vector) vector { return difference(h.dot(v), inward.vector, rate, v) }
	for k, line := range c.lines {
		c.lines[k] = slide(line)
	}
	for k := range c.rays {
		c.rays[k].vector = slide(c.rays[k].vector)
		c.rays[k].tight.add(c.sides)
	}
	for side := range c.sides {
		inward.tight.add(side)
	}
	c.rays = append(c.rays, inward)
}

// cutRays drops the rays outside h, and adds one on its border between each of those and each neighbour inside.
func (c *cone) cutRays(ctx context.Context, h vector) error {
	excess := make([]*big.Int, len(c.rays))
	var kept []ray
	for k, r := range c.rays {
		excess[k] = h.dot(r.vector)
		if excess[k].Sign() == 0 {
			r.tight.add(c.sides)
		}
		if excess[k].Sign() <= 0 {
			kept = append(kept, r)
		}
	}
	for out := range c.rays {
		if err := ctx.Err(); err != nil {
			return fmt.Errorf("listing extreme points: %w", err)
		}
		for in := range c.rays {
			if excess[out].Sign() <= 0 || excess[in].Sign() >= 0 {
				continue
			}
			tight, adjacent := c.face(in, out)
			if adjacent {
				tight.add(c.sides)
				kept = append(kept, ray{difference(excess[out], c.rays[in].vector, excess[in], c.rays[out].vector), tight})
			}
		}
		if len(kept) > maxExtremes {
			return fmt.Errorf("the polyhedron of the first rows has more than %d extreme points and rays, which is the limit", maxExtremes)
		}
	}
	c.rays = kept
	return nil
}

// face returns the half-spaces that are tight at two rays. The rays are adjacent if no third one lies on all of those.
func (c *cone) face(a, b int) (tight sideSet, adjacent bool) {
	tight, count := c.rays[a].tight.and(&c.rays[b].tight)
	if count < c.dimension-len(c.lines)-2 {
		return tight, false
	}
	for k := range c.rays {
		_, shared := tight.and(&c.rays[k].tight)
		if shared == count && k != a && k != b {
			return tight, false
		}
	}
	return tight, true
}

// polyhedron is the section of the cone at t = 1.
func (c *cone) polyhedron() *Polyhedron {
	p, n := &Polyhedron{}, c.dimension-1
	over := func(v vector, t *big.Int) []*big.Rat {
		x := make([]*big.Rat, n)
		for j := range x {
			x[j] = new(big.Rat).SetFrac(v[j], t)
		}
		return x
	}
	for _, r := range c.rays {
		if r.vector[n].Sign() > 0 {
			p.Points = append(p.Points, over(r.vector, r.vector[n]))
		} else {
			p.Rays = append(p.Rays, over(r.vector, big.NewInt(1)))
		}
	}
	for _, line := range c.lines {
		p.Lines = append(p.Lines, over(line, big.NewInt(1)))
	}
	if len(p.Points) == 0 {
		return &Polyhedron{}
	}
	for _, list := range [][][]*big.Rat{p.Points, p.Rays, p.Lines} {
		slices.SortFunc(list, func(x, y []*big.Rat) int { return slices.CompareFunc(x, y, (*big.Rat).Cmp) })
	}
	return p
}
