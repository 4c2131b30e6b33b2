package dense

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func randomMatrix(random *rand.Rand, rows, cols int) Matrix {
	m := Matrix{rows, cols, rows, make([]float64, rows*cols)}
	for i := range m.Data {
		m.Data[i] = random.Float64() - 0.5
	}
	return m
}

// randomDefinite returns a diagonally dominant matrix with NaN above the diagonal, which nothing may read.
func randomDefinite(random *rand.Rand, n int) Matrix {
	var a Matrix
	a.Reset(n, n)
	for j := range n {
		column := a.Column(j)
		for i := range column {
			if column[i] = random.Float64() - 0.5; i < j {
				column[i] = math.NaN()
			}
		}
		column[j] += float64(n)
	}
	return a
}

func expectClose(t *testing.T, got, want []float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= 1e-11*(1+math.Abs(want[i]))) {
			t.Fatalf("entry %d of %d is %v, want %v", i, len(want), got[i], want[i])
		}
	}
}

func TestCholeskyAgreesWithGonum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var w Workspace
	for _, n := range []int{1, 2, 7, 8, 9, 24, 31, 50, 191, 192, 193, 200, 411} {
		for _, cols := range []int{n, 1 + random.IntN(n), 1 + random.IntN(n)} {
			a := randomDefinite(random, n)
			symmetric := mat.NewSymDense(n, nil)
			for j := range n {
				for i := j; i < n; i++ {
					symmetric.SetSym(i, j, a.Column(j)[i])
				}
			}
			var want mat.Cholesky
			if !want.Factorize(symmetric) || w.Cholesky(a.View(0, 0, n, cols), nil) != 0 {
				t.Fatalf("%d by %d: a pivot failed", n, cols)
			}
			for j := range cols {
				expectClose(t, a.Column(j)[j:], mat.Row(nil, j, want.RawU())[j:])
				if slices.ContainsFunc(a.Column(j)[:j], func(v float64) bool { return !math.IsNaN(v) }) {
					t.Fatalf("%d by %d: column %d was written above the diagonal", n, cols, j)
				}
			}
		}
	}
}

func TestSyrkAgreesWithItsDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	var w Workspace
	for range 25 {
		rows := 1 + random.IntN(220)
		a, c := randomMatrix(random, rows, random.IntN(220)), randomMatrix(random, rows, 1+random.IntN(rows))
		want := slices.Clone(c.Data)
		for j := range c.Cols {
			for k := range a.Cols {
				floats.AddScaled(want[j*rows:][j:rows], 0.5*a.Column(k)[j], a.Column(k)[j:])
			}
		}
		w.Syrk(c, 0.5, a)
		expectClose(t, c.Data, want)
	}
}

func TestDependentRowsAreDropped(t *testing.T) {
	const n, rank = 60, 45
	random := rand.New(rand.NewPCG(3, 3))
	root := randomMatrix(random, n, 2*n)
	for k := range root.Cols {
		for i := 3; i < n; i += 4 {
			root.Column(k)[i] = root.Column(k)[i-1] - root.Column(k)[i-3]
		}
	}
	times := func(x []float64) []float64 {
		product := make([]float64, n)
		for k := range root.Cols {
			floats.AddScaled(product, floats.Dot(root.Column(k), x), root.Column(k))
		}
		return product
	}
	var (
		w Workspace
		a Matrix
	)
	a.Reset(n, n)
	w.Syrk(a, 1, root)
	if dropped := w.Cholesky(a, slices.Repeat([]float64{1e-10}, n)); dropped != n-rank {
		t.Fatalf("dropped %d pivots, want %d", dropped, n-rank)
	}
	b := times(randomMatrix(random, n, 1).Data)
	x := slices.Clone(b)
	Solve(a, x)
	expectClose(t, times(x), b)
}

func TestThreadsDoNotChangeTheBits(t *testing.T) {
	var first []float64
	for threads := 1; threads <= 3; threads++ {
		a := randomDefinite(rand.New(rand.NewPCG(4, 4)), 701)
		(&Workspace{Threads: threads}).Cholesky(a, nil)
		if first == nil {
			first = a.Data
		} else if !floats.Same(a.Data, first) {
			t.Errorf("%d threads give other bits than one", threads)
		}
	}
}

func TestDotAndAxpy(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for n := range 70 {
		x, y := randomMatrix(random, n, 1).Data, randomMatrix(random, n+1, 1).Data
		expectClose(t, []float64{Dot(x, y)}, []float64{floats.Dot(x, y[:n])})
		want := slices.Clone(y)
		floats.AddScaled(want[:n], 3, x)
		Axpy(3, x, y)
		expectClose(t, y, want)
	}
}

func BenchmarkCholesky(b *testing.B) {
	for _, n := range []int{50, 200, 700, 2000, 6000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			a, w := randomDefinite(rand.New(rand.NewPCG(6, 6)), n), Workspace{Threads: 1}
			original := slices.Clone(a.Data)
			for b.Loop() {
				copy(a.Data, original)
				w.Cholesky(a, nil)
			}
			b.ReportMetric(math.Pow(float64(n), 3)/3*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFlop/s")
		})
	}
}
