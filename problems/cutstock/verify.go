package cutstock

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/colgen/colgen/master"
)

// Verify checks a solution against its instance, without the simplex or the loop. The patterns must fit and cut what
// is ordered. The bound is recomputed from the duals with one knapsack, in whole numbers, and so is rigorous.
//
// A wrong figure gives a Report whose Err is not nil. An error says why the solution is not one for this instance.
func Verify(in *Instance, s *Solution) (*master.Report, error) {
	j, err := newJob(in)
	if err != nil {
		return nil, err
	}
	report := &master.Report{Objective: math.Inf(1), Bound: math.Inf(-1), Rigorous: true}
	switch {
	case s == nil:
		return nil, errors.New("there is no solution")
	case s.Status == master.Unbounded:
		return nil, errors.New("a cutting-stock problem is never unbounded")
	case s.Status == master.Infeasible && !j.tooLong():
		return nil, errors.New("the solution says infeasible, but every piece fits the stock")
	case s.Status == master.Infeasible && (len(s.Patterns)+len(s.Duals) > 0 || s.RootBound != 0):
		return nil, errors.New("the solution says infeasible, yet has patterns or a bound")
	case s.Status == master.Infeasible:
		return report, nil
	case j.tooLong():
		return nil, fmt.Errorf("a piece of %s is longer than the stock", decimal(j.lengths[0]))
	}
	c := checker{job: j, solution: s, report: report, items: make(map[float64]int, len(j.lengths))}
	for item, length := range j.lengths {
		c.items[length] = item
	}
	if err := c.checkPlan(); err != nil {
		return nil, err
	}
	if err := c.checkBound(); err != nil {
		return nil, err
	}
	return report, nil
}

type checker struct {
	*job
	solution *Solution
	report   *master.Report
	items    map[float64]int
}

func (c *checker) checkPlan() error {
	tolerance := 0.0
	if c.solution.Relaxed {
		tolerance = planTolerance
	}
	unmet := master.Residual{Name: "pieces that differ from the order", Tolerance: tolerance}
	cut, rolls := make([]float64, len(c.lengths)), 0.0
	for k, p := range c.solution.Patterns {
		if err := c.checkPattern(p); err != nil {
			return fmt.Errorf("pattern %d: %w", k+1, err)
		}
		for _, piece := range p.Pieces {
			cut[c.items[piece.Length]] += p.Rolls * float64(piece.Quantity)
		}
		rolls += p.Rolls
	}
	for item, demand := range c.demands {
		miss := math.Abs(float64(demand) - cut[item])
		if c.solution.Relaxed {
			miss = 1 - cut[item]/float64(demand)
		}
		if miss > unmet.Value {
			unmet.Value, unmet.Where = miss, "length "+decimal(c.lengths[item])
		}
	}
	c.report.Objective = rolls
	c.report.Residuals = append(c.report.Residuals, unmet,
		master.Residual{Name: "error in the objective", Value: math.Abs(rolls-c.solution.Objective) / max(1, rolls), Tolerance: tolerance})
	return nil
}

func (c *checker) checkPattern(p Pattern) error {
	if !(p.Rolls >= 0) || math.IsInf(p.Rolls, 0) || !c.solution.Relaxed && p.Rolls != math.Trunc(p.Rolls) {
		return fmt.Errorf("it is cut from %v rolls", p.Rolls)
	}
	room, held := c.capacity, map[int]int64{}
	for _, piece := range p.Pieces {
		item, ordered := c.items[piece.Length]
		switch {
		case !ordered:
			return fmt.Errorf("no piece of %v is ordered", piece.Length)
		case piece.Quantity < 0 || piece.Quantity > c.demands[item]-held[item]:
			return fmt.Errorf("it has %d pieces of %v, of which %d are ordered", held[item]+piece.Quantity, piece.Length, c.demands[item])
		case piece.Quantity > room/c.weights[item]:
			return errors.New("its pieces are longer than the stock")
		}
		room -= piece.Quantity * c.weights[item]
		held[item] += piece.Quantity
	}
	if p.Offcut != c.offcut(room) {
		return fmt.Errorf("its offcut is %v, not %v", c.offcut(room), p.Offcut)
	}
	return nil
}

func (c *checker) checkBound() error {
	s := c.solution
	duals := make([]float64, len(c.lengths))
	for _, d := range s.Duals {
		item, ordered := c.items[d.Length]
		if !ordered || !(d.Worth >= 0 && d.Worth <= 1+boundTolerance) {
			return fmt.Errorf("the dual %v for length %v needs an order of that length, and must lie between 0 and 1", d.Worth, d.Length)
		}
		duals[item] = d.Worth
	}
	p, err := c.proveStored(duals)
	if err != nil {
		return err
	}
	worth := 0.0
	for item, y := range duals {
		worth += y * float64(c.demands[item])
	}
	bound := p.fractional()
	c.add("a pattern worth more than a roll", max(0, worth-bound)/max(1, bound))
	c.add("error in the root bound", math.Abs(s.RootBound-bound)/max(1, bound))
	if !s.Relaxed {
		bound = p.whole()
	}
	c.report.Bound = bound
	if !s.Relaxed && s.Bound > bound {
		c.report.Unproved = fmt.Sprintf("the duals prove a bound of %.0f rolls; that of %.0f rests on the search", bound, s.Bound)
		c.add("bound above the objective", max(0, s.Bound-c.report.Objective))
	} else {
		c.add("bound above what the duals prove", max(0, s.Bound-bound)/max(1, bound))
	}
	return nil
}

func (c *checker) add(name string, value float64) {
	c.report.Residuals = append(c.report.Residuals, master.Residual{Name: name, Value: value, Tolerance: boundTolerance})
}

// proveStored spares the knapsack where the duals are those of the material bound.
func (c *checker) proveStored(duals []float64) (proof, error) {
	if p := c.materialProof(); slices.Equal(p.prices, duals) {
		return p, nil
	}
	return c.prove(context.Background(), duals)
}
