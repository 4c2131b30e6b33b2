package lu

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/colgen/colgen/master/internal/sparse"
)

func randomColumn(g *rand.Rand, m, entries int) []sparse.Entry {
	var column []sparse.Entry
	for _, i := range g.Perm(m)[:1+g.IntN(min(m, entries))] {
		column = append(column, sparse.Entry{Index: int32(i), Value: float64(1+g.IntN(4)) * float64(1-2*g.IntN(2))})
	}
	return column
}

// checkSolves multiplies the solutions back. New streams start sparse, and the given ones are what they have become.
func checkSolves(t *testing.T, g *rand.Rand, f *Factor, columns [][]sparse.Entry, streams *[2]Stream) {
	t.Helper()
	m := len(columns)
	for _, streams := range []*[2]Stream{streams, {}} {
		rhs := randomColumn(g, m, 1+g.IntN(2)*m)
		residual, dual, y := make([]float64, m), make([]float64, m), make([]float64, m)
		sparse.Scatter(residual, rhs)
		sparse.Scatter(dual, rhs)
		x := f.Solve(&streams[0], rhs)
		for _, e := range x {
			sparse.AddTo(residual, -e.Value, columns[e.Index])
		}
		packed := f.SolveTransposed(&streams[1], rhs)
		sparse.Scatter(y, packed)
		allowed := 1e-9 * math.Sqrt(1+sparse.SquaredNorm(x)+sparse.SquaredNorm(packed))
		for k, column := range columns {
			if e := math.Abs(residual[k]) + math.Abs(dual[k]-sparse.Dot(column, y)); !(e <= allowed) {
				t.Fatalf("order %d, %d updates: error %g at %d", m, f.Updates(), e, k)
			}
		}
	}
}

func TestSolvesThroughRepairUpdatesAndUndo(t *testing.T) {
	var f Factor
	var streams [2]Stream
	var entering, leaving Stream
	cores, repairs := 0, 0
	for seed := range 300 {
		g := rand.New(rand.NewPCG(uint64(seed), 0))
		m, entries := 1+g.IntN(140), []int{2, 5, 15, 80}[seed%4]
		columns := make([][]sparse.Entry, m)
		for k := range columns {
			if columns[k] = randomColumn(g, m, entries); k > 0 && g.IntN(m) < 2 {
				columns[k] = columns[g.IntN(k)]
			}
		}
		for _, r := range f.Build(columns) {
			columns[r.Position] = []sparse.Entry{{Index: r.Row, Value: -1}}
			repairs++
		}
		cores += min(1, f.lower.core.size)
		built := slices.Clone(columns)
		for range 20 {
			checkSolves(t, g, &f, columns, &streams)
			column := randomColumn(g, m, entries)
			pivot := slices.MaxFunc(f.Solve(&entering, column), func(a, b sparse.Entry) int {
				return int(math.Copysign(1, math.Abs(a.Value)-math.Abs(b.Value)))
			})
			f.SolveTransposed(&leaving, []sparse.Entry{{Index: pivot.Index, Value: 1}})
			f.Update(pivot.Index, &entering, &leaving, pivot.Value)
			columns[pivot.Index] = column
		}
		f.Undo(0)
		checkSolves(t, g, &f, built, &streams)
	}
	if cores < 50 || repairs < 50 {
		t.Errorf("only %d dense cores and %d repairs were tried", cores, repairs)
	}
}
