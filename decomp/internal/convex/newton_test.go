package convex_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/colgen/colgen/decomp/internal/convex"
	"github.com/colgen/colgen/decomp/internal/grouped"
	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/master"
)

// exponential is e to the power of its rate times the load. Its quadratic model is poor, so the line search must work.
type exponential float64

func (e exponential) At(load float64) (cost, slope, curvature float64) {
	rate := float64(e)
	cost = math.Exp(rate * load)
	return cost, rate * cost, rate * rate * cost
}

// One group shares its total among rows of their own. At the optimum, all that are used have the same slope,
// which bisection finds.
func TestNewtonFillsEveryRowToTheSameSlope(t *testing.T) {
	const rows, total = 8, 30.0
	for seed := range uint64(20) {
		var (
			p     grouped.Program
			costs []pool.ConvexCost
			rates []float64
		)
		rng := rand.New(rand.NewPCG(seed, 3))
		p.Reset(rows)
		p.StartGroup(total, total) // the key is row 0
		p.Rows[0].RHS = -total
		for i := range rows {
			rates = append(rates, 0.05+rng.Float64())
			costs = append(costs, exponential(rates[i]))
			if i > 0 {
				p.AddColumn(0, 0, []master.Entry{{Row: 0, Coef: -1}, {Row: master.Row(i), Coef: 1}})
			}
		}
		p.EndGroup()
		new(convex.Newton).Solve(t.Context(), &p, costs, 1e-10)

		loadAt := func(i int, slope float64) float64 { return max(0, math.Log(slope/rates[i])/rates[i]) }
		low, high := 0.0, 1e6
		for range 200 {
			slope, sum := (low+high)/2, 0.0
			for i := range rows {
				sum += loadAt(i, slope)
			}
			if sum < total {
				low = slope
			} else {
				high = slope
			}
		}
		for i, share := range p.X {
			if math.Abs(share*total-loadAt(i, low)) > 1e-6 {
				t.Errorf("seed %d: row %d has the load %v, want %v", seed, i, share*total, loadAt(i, low))
			}
		}
	}
}
