package cholesky

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// randomMatrix has short columns, and then long ones that meet nearly every row.
func randomMatrix(random *rand.Rand, rows, short, long int) *Matrix {
	a := &Matrix{Rows: rows, Start: []int32{0}}
	for j := range short + long {
		length := min(rows, random.IntN(5))
		if j >= short {
			length = rows - rows/10
		}
		for _, i := range random.Perm(rows)[:length] {
			a.Add(int32(i), float64(1-2*random.IntN(2)))
		}
		a.EndColumn()
	}
	return a
}

// grid is the incidence matrix of a square grid, which has one dependent row.
func grid(side int32) *Matrix {
	a := &Matrix{Rows: int(side * side), Start: []int32{0}}
	for i := range side * side {
		for _, j := range []int32{i + 1, i + side} {
			if j < side*side && (j != i+1 || j%side != 0) {
				a.Add(i, 1)
				a.Add(j, -1)
				a.EndColumn()
			}
		}
	}
	return a
}

func times(a *Matrix, d, y []float64) []float64 {
	x, product := make([]float64, a.Cols()), make([]float64, a.Rows)
	a.TransposedProduct(y, x)
	floats.Mul(x, d)
	floats.Scale(-1, x)
	a.SubtractProduct(x, product)
	return product
}

// expectSolves checks the residual of a system that has a solution, under two diagonals in turn.
func expectSolves(t *testing.T, random *rand.Rand, a *Matrix) *Normal {
	t.Helper()
	n, err := Analyze(t.Context(), a, 1)
	if err != nil {
		t.Fatal(err)
	}
	for _, factor := range []func(context.Context, []float64) error{n.Reveal, n.Factor} {
		d, y := make([]float64, a.Cols()), make([]float64, a.Rows)
		for j := range d {
			d[j] = math.Exp(random.NormFloat64())
		}
		for i := range y {
			y[i] = random.NormFloat64()
		}
		if err := factor(t.Context(), d); err != nil {
			t.Fatal(err)
		}
		r := times(a, d, y)
		copy(y, r)
		n.Solve(y)
		if miss := floats.Distance(times(a, d, y), r, 2); !(miss <= 1e-9*(1+floats.Norm(r, 2))) {
			t.Fatalf("%d by %d with %d long columns: the residual is %g", a.Rows, a.Cols(), len(n.long), miss)
		}
	}
	return n
}

func TestSolvesRandomSystemsOfAnyRank(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		rows := random.IntN(120)
		expectSolves(t, random, randomMatrix(random, rows, random.IntN(4*rows+1), random.IntN(2)))
	}
}

func TestLongColumnsStayOutOfTheFactor(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, short := range []int{0, 300, 900, 2000} { // the sparse part is singular
		if n := expectSolves(t, random, randomMatrix(random, 600, short, 6)); len(n.long) != 6 {
			t.Errorf("%d columns were set aside, want 6", len(n.long))
		}
	}
}

func TestOrderKeepsAGridSparse(t *testing.T) {
	const side = 80
	n := expectSolves(t, rand.New(rand.NewPCG(3, 3)), grid(side))
	entries := 0
	for _, s := range n.factor.nodes {
		entries += int(s.width) * (2*len(s.rows) - int(s.width) + 1) / 2
	}
	if banded := side * side * side; entries > banded/3 {
		t.Errorf("the factor has %d entries, and the banded one %d", entries, banded)
	}
}

func TestCrowdedRowsComeLast(t *testing.T) {
	star := &Matrix{Rows: 1000, Start: []int32{0}}
	for i := range int32(999) {
		star.Add(0, 1)
		star.Add(i+1, 1)
		star.EndColumn()
	}
	if n := expectSolves(t, rand.New(rand.NewPCG(4, 4)), star); n.factor.place[0] != 999 {
		t.Errorf("the centre of a star is in place %d", n.factor.place[0])
	}
}

func TestStopsWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Analyze(ctx, grid(5), 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkGrid(b *testing.B) {
	a := grid(200)
	d := slices.Repeat([]float64{1}, a.Cols())
	var n *Normal
	b.Run("Analyze", func(b *testing.B) {
		for b.Loop() {
			n, _ = Analyze(b.Context(), a, 1)
		}
	})
	b.Run("Factor", func(b *testing.B) {
		n, _ = Analyze(b.Context(), a, 1)
		for b.Loop() {
			_ = n.Factor(b.Context(), d)
		}
	})
}
