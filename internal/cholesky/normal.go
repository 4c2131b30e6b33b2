package cholesky

import (
	"context"
	"math"
	"slices"

	"github.com/colgen/colgen/internal/dense"
)

// Normal solves systems with the matrix A D Aᵀ. It serves one call at a time.
type Normal struct {
	a         *Matrix
	short     []int32 // the columns in the sparse factor
	weights   []float64
	factor    *factor
	long      []rankOne
	dependent []int // places of the rows that depend on earlier ones, long columns included
	x         []float64
}

// Analyze prepares for the matrix a, which must not change afterwards. Threads is as in package dense.
// The error is the context's, or ErrTooDense.
func Analyze(ctx context.Context, a *Matrix, threads int) (*Normal, error) {
	n := &Normal{a: a, x: make([]float64, a.Rows)}
	longest := longestShort(a)
	for j := range a.Cols() {
		if a.Start[j+1]-a.Start[j] <= longest {
			n.short = append(n.short, int32(j))
		} else {
			n.long = append(n.long, rankOne{j, make([]float64, a.Rows), make([]float64, a.Rows)})
		}
	}
	if n.weights = make([]float64, len(n.short)); len(n.long) > 0 {
		a = a.pick(n.short)
	}
	var err error
	if n.factor, err = newFactor(ctx, a, threads); err != nil {
		return nil, err
	}
	return n, nil
}

// longestShort returns the length above which a column is cheaper as a rank-one update than inside the factor.
// Inside, a column of length l costs l²/2 to assemble, and the longest makes a dense block that costs l³/6.
// Outside, k columns cost m k² to factorise, and 2 m k in each of about ten solves.
func longestShort(a *Matrix) int32 {
	const margin = 2 // the estimate is rough, and a plain factor is the more accurate
	columns := make([]int, a.Rows+1)
	for j := range a.Cols() {
		columns[a.Start[j+1]-a.Start[j]]++
	}
	var (
		best              int32
		least             = math.Inf(1)
		assembly, outside = 0.0, float64(a.Cols())
	)
	for length, count := range columns {
		if count == 0 && length > 0 {
			continue
		}
		l := float64(length)
		assembly, outside = assembly+float64(count)*l*l/2, outside-float64(count)
		if cost := assembly + l*l*l/6/kernelSpeedup + margin*float64(a.Rows)*outside*(outside+20); cost <= least {
			best, least = int32(length), cost
		}
	}
	return best
}

// Reveal is Factor for a diagonal whose entries are alike, under which a tiny pivot can only mean a dependent row.
// It drops those rows for good. Under other diagonals their pivots, which are rounding error, could pass for true ones.
func (n *Normal) Reveal(ctx context.Context, d []float64) error {
	f := n.factor
	for k := range f.shares {
		f.shares[k] = dependentShare
	}
	if err := n.factorShort(ctx, d); err != nil {
		return err
	}
	for k, pivot := range f.pivots {
		if f.shares[k] = dense.PivotShare; pivot == 0 {
			f.shares[k] = math.Inf(1)
		}
	}
	n.dependent = n.dependent[:0]
	err := n.factorLong(ctx, d)
	for k, pivot := range f.pivots {
		if pivot == 0 {
			n.dependent = append(n.dependent, k)
		}
	}
	return err
}

// Factor factorises A D Aᵀ for the diagonal d. The error is the context's.
func (n *Normal) Factor(ctx context.Context, d []float64) error {
	if err := n.factorShort(ctx, d); err != nil {
		return err
	}
	return n.factorLong(ctx, d)
}

func (n *Normal) factorShort(ctx context.Context, d []float64) error {
	for k, j := range n.short {
		n.weights[k] = d[j]
	}
	return n.factor.compute(ctx, n.weights)
}

func (n *Normal) factorLong(ctx context.Context, d []float64) error {
	f := n.factor
	for k, u := range n.long {
		if err := ctx.Err(); err != nil {
			return err
		}
		clear(u.p)
		rows, values := n.a.Column(u.column)
		for e, i := range rows {
			u.p[f.place[i]] = values[e]
		}
		n.forward(u.p, k)
		for _, k := range n.dependent {
			u.p[k] = 0
		}
		u.absorb(d[u.column], f.pivots)
	}
	return nil
}

// forward applies the inverse of the sparse factor and of the first few updates.
func (n *Normal) forward(x []float64, updates int) {
	n.factor.forward(x)
	for _, u := range n.long[:updates] {
		u.forward(x)
	}
}

// Solve overwrites r with the solution y of A D Aᵀ y = r, for the D last factorised. It does not allocate.
func (n *Normal) Solve(r []float64) {
	f, x := n.factor, n.x
	for k, i := range f.order {
		x[k] = r[i]
	}
	n.forward(x, len(n.long))
	for k, pivot := range f.pivots {
		if pivot == 0 {
			x[k] = 0
		} else {
			x[k] /= pivot
		}
	}
	for _, u := range slices.Backward(n.long) {
		u.backward(x)
	}
	f.backward(x)
	for k, i := range f.order {
		r[i] = x[k]
	}
}

// Effort estimates how many solves cost as much as one factorisation.
func (n *Normal) Effort() float64 {
	k, m := float64(len(n.long)), float64(n.a.Rows)
	factor, solve := m*k*k, 1+m+4*m*k+2*float64(len(n.a.Index))
	for _, s := range n.factor.nodes {
		w, h := float64(s.width), float64(len(s.rows))
		factor += (h-w)*(h-w)/2 + w*(h*h-h*w+w*w/3)/2/kernelSpeedup
		solve += w * (h - w/2)
	}
	return factor / solve
}
