package tsp

import (
	"context"
	"encoding/binary"
	"errors"
	"math"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/pricing"
	"github.com/colgen/colgen/problems/tsp/internal/moat"
)

// A subtourRule counts the edges that cross the border of a set or, if inner, those that lie within it.
// Beside the degree rows, "at least 2 cross" and "at most size-1 lie within" are the same row.
type subtourRule struct {
	set      moat.Set
	size     int
	inner    bool
	n        int32
	directed bool
}

// Coefficients walks the batch or the set, whichever is smaller.
func (r *subtourRule) Coefficients(b *pricing.Batch, set func(column int, coef float64)) {
	if len(b.Columns) <= r.size {
		for i, c := range b.Columns {
			u, v := endsOf(c, r.n)
			if from, to := r.set.Has(u), r.set.Has(v); (r.inner && from && to) || (!r.inner && from != to) {
				set(i, 1)
			}
		}
		return
	}
	for u := range r.set.Places {
		for _, i := range b.Using(pricing.Element(u)) {
			from, to := endsOf(b.Columns[i], r.n)
			if r.inner && from == u && r.set.Has(to) || !r.inner && !r.set.Has(from+to-u) {
				set(int(i), 1)
			}
		}
		if r.directed && !r.inner {
			for _, i := range b.Using(pricing.Element(r.n + u)) {
				if from, _ := endsOf(b.Columns[i], r.n); !r.set.Has(from) {
					set(int(i), 1)
				}
			}
		}
	}
}

// MarshalBinary gives the form in one byte, and then the ends of the spans.
func (r *subtourRule) MarshalBinary() ([]byte, error) {
	data := make([]byte, 1, 1+8*len(r.set))
	if r.inner {
		data[0] = 1
	}
	for _, span := range r.set {
		data = binary.LittleEndian.AppendUint32(data, uint32(span[0]))
		data = binary.LittleEndian.AppendUint32(data, uint32(span[1]))
	}
	return data, nil
}

// UnmarshalRule implements pricing.RuleOracle.
func (f *formulation) UnmarshalRule(data []byte) (pricing.Rule, error) {
	var set moat.Set
	for i := 1; i+8 <= len(data); i += 8 {
		set = append(set, moat.Span{int32(binary.LittleEndian.Uint32(data[i:])), int32(binary.LittleEndian.Uint32(data[i+4:]))})
	}
	if len(data)%8 != 1 || data[0] > 1 || !set.Valid(f.space.N) {
		return nil, errors.New("the data is not a subtour row of this instance")
	}
	return f.rule(set, data[0] == 1), nil
}

func (f *formulation) rule(set moat.Set, inner bool) *subtourRule {
	return &subtourRule{set: set, size: set.Size(), inner: inner, n: f.n, directed: f.space.Directed}
}

// Separate finds the sets whose border is crossed less than twice. That is exact with directions too, since the
// degree rows make as much enter a set as leaves it.
func (f *formulation) Separate(ctx context.Context, x cutting.Point) ([]cutting.Cut, error) {
	f.remember(x.Uses)
	light, err := graphs.CutsBelow(ctx, f.space.N, f.support, 2*(1-cutting.Tolerance))
	if err != nil {
		return nil, err
	}
	cuts := make([]cutting.Cut, len(light))
	for i, c := range light {
		cuts[i] = f.row(moat.SetOf(c.Nodes), c.Weight)
	}
	if len(light) > 0 {
		cuts = append(cuts, f.necks(ctx)...)
	}
	return cuts, nil
}

// row writes the row of a set, across whose border the current point has that weight, in the form that has fewer
// of the starting edges. The framework judges a violation relative to the row's bound, so a slight one needs the
// form with the small bound.
func (f *formulation) row(set moat.Set, weight float64) cutting.Cut {
	r := f.rule(set.Smaller(f.space.N), false)
	if 2-weight > 4*cutting.Tolerance*float64(r.size) && r.size <= largestInner {
		within, crossing := 0, 0
		for u := range r.set.Places {
			for _, step := range f.core.Out(graphs.Node(u)) {
				if r.set.Has(int32(step.Head)) {
					within++
				} else {
					crossing++
				}
			}
		}
		r.inner = within/2 <= crossing
	}
	if r.inner {
		return cutting.Cut{Rule: r, Lower: math.Inf(-1), Upper: float64(r.size - 1)}
	}
	return cutting.Cut{Rule: r, Lower: 2, Upper: math.Inf(1)}
}

// addTo adds a dual of the row to duals in which every row counts crossings.
// An edge lies within a set half as often as it has an end there, less half as often as it crosses.
func (r *subtourRule) addTo(d *moat.Duals, dual float64) {
	if r.inner {
		for u := range r.set.Places {
			d.Out[u] += dual / 2
			d.In[u] += dual / 2
		}
		dual /= -2
	}
	d.Moats = append(d.Moats, moat.Moat{Set: r.set, Width: dual})
}

// remember notes the edges of the master's point.
func (f *formulation) remember(uses []pricing.Use) {
	f.support = f.support[:0]
	for u := range f.full {
		f.full[u] = [2]int32{-1, -1}
	}
	for i := range uses {
		if use := &uses[i]; use.Times > 0 {
			u, v := endsOf(&use.Column, f.n)
			f.support = append(f.support, graphs.Edge{A: graphs.Node(u), B: graphs.Node(v), Weight: use.Times})
			if use.Times > 1-cutting.Tolerance {
				f.full[u] = [2]int32{v, f.full[u][0]}
			}
		}
	}
}
