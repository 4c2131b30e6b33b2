package tsp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/colgen/colgen/problems/tsp/internal/moat"
	"github.com/colgen/colgen/problems/tsp/internal/space"
)

// A Proof is a dual solution of the subtour relaxation.
//
// An edge's reduced cost is its cost, less the potentials of its ends and the duals of the subtours that hold just
// one of them. No tour is shorter than the sum of: each potential, twice unless the instance is directed; each
// subtour's dual, twice; the reduced costs of the fixed edges; and all other reduced costs that are negative.
type Proof struct {
	// Bound is that sum.
	Bound float64 `json:"bound"`

	// Potentials has an entry for each city. A directed instance has those for leaving, then those for entering.
	Potentials []float64 `json:"potentials"`

	// Order lists the cities, so that each of the Subtours is a few runs of it.
	Order    []int     `json:"order"`
	Subtours []Subtour `json:"subtours"`
}

// A Subtour is a set of cities, whose border every tour crosses at least twice, with the dual of that row.
type Subtour struct {
	// Spans are in increasing order. Each stands for the cities Order[span[0]:span[1]].
	Spans [][2]int32 `json:"spans"`
	Dual  float64    `json:"dual"`
}

// newProof states duals that are given by place in a tour.
func newProof(sp *space.Space, tour []int32, d moat.Duals, bound float64) Proof {
	p := Proof{Bound: bound, Potentials: make([]float64, sides(sp)*sp.N), Order: make([]int, sp.N)}
	in := p.Potentials[len(p.Potentials)-sp.N:]
	for place, city := range tour {
		p.Order[place], p.Potentials[city], in[city] = int(city), d.Out[place], d.In[place]
	}
	p.Subtours = make([]Subtour, 0, len(d.Moats))
	for _, m := range d.Moats {
		if m.Width > 0 {
			p.Subtours = append(p.Subtours, Subtour{Spans: m.Set, Dual: m.Width})
		}
	}
	return p
}

// sides is the number of degree rows that a city has.
func sides(sp *space.Space) int {
	if sp.Directed {
		return 2
	}
	return 1
}

// duals undoes newProof.
func (p *Proof) duals() (tour []int32, d moat.Duals) {
	n := len(p.Order)
	tour, d = make([]int32, n), moat.Duals{Weight: 1, Out: make([]float64, n), In: make([]float64, n)}
	in := p.Potentials[len(p.Potentials)-n:]
	for place, city := range p.Order {
		tour[place], d.Out[place], d.In[place] = int32(city), p.Potentials[city], in[city]
	}
	for _, s := range p.Subtours {
		d.Moats = append(d.Moats, moat.Moat{Set: s.Spans, Width: s.Dual})
	}
	return tour, d
}

func (p *Proof) validate(sp *space.Space) error {
	if len(p.Potentials) != sides(sp)*sp.N {
		return fmt.Errorf("it has %d potentials, and the instance needs %d", len(p.Potentials), sides(sp)*sp.N)
	}
	if err := checkPermutation(p.Order, sp.N); err != nil {
		return fmt.Errorf("its order %w", err)
	}
	outOfRange := func(dual float64) bool { return !(math.Abs(dual) <= maxDual) }
	if outOfRange(p.Bound) || slices.ContainsFunc(p.Potentials, outOfRange) {
		return errors.New("its bound or one of its potentials is out of range")
	}
	for i, s := range p.Subtours {
		if !moat.Set(s.Spans).Valid(sp.N) {
			return fmt.Errorf("the spans of subtour %d must rise, and hold some but not all of the %d cities", i, sp.N)
		}
		if s.Dual < 0 || outOfRange(s.Dual) {
			return fmt.Errorf("the dual of subtour %d is %v, which is negative or out of range", i, s.Dual)
		}
	}
	return nil
}

func checkPermutation(cities []int, n int) error {
	if len(cities) != n {
		return fmt.Errorf("has %d cities, and the instance has %d", len(cities), n)
	}
	seen := make([]bool, n)
	for _, city := range cities {
		if city < 0 || city >= n || seen[city] {
			return fmt.Errorf("lists city %d, which is repeated or not between 0 and %d", city, n-1)
		}
		seen[city] = true
	}
	return nil
}

// safeBound is the bound that a valid proof gives over all edges, with no rounding error in its favour. The duals
// move to a grid on which their sums are exact, the total is exact too, and the result is rounded down.
// So that wild duals cannot take quadratic time, it may give -Inf for a bound that is below hopeless.
func (p *Proof) safeBound(sp *space.Space, hopeless float64) float64 {
	tour, d := p.duals()
	snap(d)
	pricer := moat.NewPricer(sp, tour)
	pricer.Load(d)

	var term big.Float
	sum := new(big.Float).SetPrec(exactBits)
	add := func(x, y float64) { sum.Add(sum, term.SetFloat64(x)).Add(sum, term.SetFloat64(y)) }
	for place := range tour {
		add(d.Out[place], d.In[place])
	}
	for _, m := range d.Moats {
		add(m.Width, m.Width)
	}
	fixed := newFixedEdges(sp, placesIn(tour))
	for _, ends := range fixed.list {
		e := pricer.Price(ends[0], ends[1])
		add(e.Cost, -e.Credit)
	}
	seen, limit := 0, 0.0
	_ = pricer.Below(context.Background(), 0, func(e moat.Edge) float64 { // the only error is the context's
		if !fixed.has(e.From, e.To) {
			add(e.Cost, -e.Credit)
		}
		if seen++; seen > floodPerCity*sp.N && sum.Cmp(term.SetFloat64(hopeless)) < 0 {
			limit = math.Inf(-1)
		}
		return limit
	})
	bound, accuracy := sum.Float64()
	if accuracy == big.Above {
		bound = math.Nextafter(bound, math.Inf(-1))
	}
	return bound + limit
}

// snap rounds duals to multiples of a power of two, so coarse that every sum a pricer forms of them is exact.
// It rounds down, which makes no reduced cost negative that was not.
func snap(d moat.Duals) {
	steps := make([]float64, len(d.Out)+1)
	for _, m := range d.Moats {
		for _, span := range m.Set {
			steps[span[0]] += m.Width
			steps[span[1]] -= m.Width
		}
	}
	depth, largest := 0.0, 0x1p-900
	for place := range d.Out {
		depth += steps[place]
		largest = max(largest, max(math.Abs(d.Out[place]), math.Abs(d.In[place]))+2*depth)
	}
	// A sum is at most twice the largest. One more bit covers the rounding here.
	_, exponent := math.Frexp(largest)
	grid := math.Ldexp(1, exponent+2-53)
	for place := range d.Out {
		d.Out[place], d.In[place] = math.Floor(d.Out[place]/grid)*grid, math.Floor(d.In[place]/grid)*grid
	}
	for i := range d.Moats {
		d.Moats[i].Width = math.Floor(d.Moats[i].Width/grid) * grid
	}
}
