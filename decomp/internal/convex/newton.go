package convex

import (
	"context"
	"math"

	"github.com/colgen/colgen/decomp/internal/grouped"
	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/internal/num"
)

const (
	// A model is swept until its gap is forcing times that of the point. A finer solve would be lost on a model that
	// is only nearly right, and on a working set that lacks columns.
	forcing = 0.05

	// maxSweeps limits the sweeps of one model, and maxModels the models of one solve.
	maxSweeps, maxModels = 30, 200

	// A step is accepted once the slope along it is within flatSlope of the first one, as in Wolfe's strong condition.
	// The search halves the interval at most maxHalvings times, which leaves nothing of a float.
	flatSlope, maxHalvings = 0.5, 60
)

// A Newton minimises convex costs of the rows of a grouped program, by a projected Newton method. It takes the
// quadratic model of the costs at the point, improves that by coordinate descent, and searches the line to the result.
// See Bertsekas and Gafni, "Projected Newton methods and optimization of multicommodity flows" (1983).
// The costs are evaluated once for each model, so a sweep is only sums and products.
//
// The zero value is ready for use, and one solve leaves its memory to the next.
type Newton struct {
	descent grouped.Descent

	x, trial, prices        []float64 // by column
	residual, trialResidual []float64 // by row: the negated load
	duals, roots            []float64 // by row: −f′ and √f″
}

// Solve moves the program's X until the groups pay at most goal above their cheapest columns, or no step gains anything,
// or ctx ends. The load of row i is A x less its RHS, and costs[i] is its cost. It returns the gap and the sweeps.
func (n *Newton) Solve(ctx context.Context, p *grouped.Program, costs []pool.ConvexCost, goal float64) (gap float64, sweeps int) {
	n.x = p.Guess(n.x)
	n.residual = p.Residuals(n.x, n.residual)
	for range maxModels {
		n.differentiate(costs)
		n.prices, gap = p.Prices(n.x, n.duals, n.prices)
		if !(gap > goal) || ctx.Err() != nil {
			break
		}
		sweeps += n.solveModel(ctx, p, max(forcing*gap, goal/2))
		if !n.advance(p, costs) {
			break
		}
	}
	p.SetShares(n.x)
	return gap, sweeps
}

func (n *Newton) differentiate(costs []pool.ConvexCost) {
	n.duals, n.roots = num.Zeros(n.duals, len(costs)), num.Zeros(n.roots, len(costs))
	for i, f := range costs {
		_, slope, curvature := f.At(-n.residual[i])
		n.duals[i] = -slope
		if curvature > 0 && curvature < math.MaxFloat32 { // otherwise the line search alone limits the step
			n.roots[i] = math.Sqrt(curvature)
		}
	}
}

// solveModel sets trial to a point that is about goal from the model's least value.
func (n *Newton) solveModel(ctx context.Context, p *grouped.Program, goal float64) (sweeps int) {
	n.descent.Model(p, n.x, n.prices, n.roots, 0)
	for gap := math.Inf(1); gap > goal && sweeps < maxSweeps && ctx.Err() == nil; sweeps++ {
		gap = n.descent.Sweep()
	}
	n.trial = append(n.trial[:0], n.x...)
	n.descent.Read(n.trial)
	return sweeps
}

// advance moves towards trial as far as that pays, and reports whether it does at all.
func (n *Newton) advance(p *grouped.Program, costs []pool.ConvexCost) bool {
	n.trialResidual = p.Residuals(n.trial, n.trialResidual)
	first := 0.0
	for j, price := range n.prices {
		first += price * (n.trial[j] - n.x[j])
	}
	if !(first < 0) {
		return false
	}
	step := n.search(costs, first)
	towards(n.x, n.trial, step)
	towards(n.residual, n.trialResidual, step)
	return step > 0
}

// search bisects for a step up to 1 at which the objective is nearly flat or still falls. Its slope at 0 is first.
func (n *Newton) search(costs []pool.ConvexCost, first float64) float64 {
	low, high, step := 0.0, 1.0, 1.0
	for range maxHalvings {
		slope := first
		for i, f := range costs {
			change := n.residual[i] - n.trialResidual[i]
			if change != 0 {
				_, marginal, _ := f.At(-n.residual[i] + step*change)
				slope += (marginal + n.duals[i]) * change
			}
		}
		switch {
		case !(slope <= -flatSlope*first):
			high = step
		case step < 1 && slope < flatSlope*first:
			low = step
		default:
			return step
		}
		step = (low + high) / 2
	}
	return low
}

func towards(v, end []float64, step float64) {
	for i := range v {
		v[i] = (1-step)*v[i] + step*end[i]
	}
}
