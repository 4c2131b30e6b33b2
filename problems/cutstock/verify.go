package cutstock

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/colgen/colgen/master"
)

// Verify checks a solution against its instance, without the simplex or the loop. The patterns must fit and cut what
// is ordered. The bound is recomputed from the duals with one knapsack for each stock, in whole numbers, and so is rigorous.
//
// A wrong figure gives a Report whose Err is not nil. An error says why the solution is not one for this instance.
func Verify(in *Instance, s *Solution) (*master.Report, error) {
	jobs, err := in.jobs()
	if err != nil {
		return nil, err
	}
	v := &verifier{solution: s, report: &master.Report{Objective: math.Inf(1), Bound: math.Inf(-1), Rigorous: true}}
	tooLong := slices.IndexFunc(jobs, (*job).tooLong)
	switch {
	case s == nil:
		return nil, errors.New("there is no solution")
	case s.Status == master.Unbounded:
		return nil, errors.New("a cutting-stock problem is never unbounded")
	case s.Status == master.Infeasible && (len(s.Patterns) > 0 || s.RootBound != 0 || tooLong >= 0 && len(s.Duals) > 0):
		return nil, errors.New("the solution says infeasible, yet has patterns or a bound")
	case s.Status == master.Infeasible && tooLong >= 0:
		return v.report, nil
	case tooLong >= 0:
		return nil, errors.New(jobs[tooLong].whyInfeasible())
	}
	if err := v.sort(jobs); err != nil {
		return nil, err
	}
	if s.Status == master.Infeasible {
		err = v.checkShortage()
	} else {
		v.checkPlan()
		err = v.checkBound()
	}
	if err != nil {
		return nil, err
	}
	return v.report, nil
}

type verifier struct {
	solution *Solution
	report   *master.Report
	checkers []*checker
}

// A checker holds the part of a solution that is of one material.
type checker struct {
	*job
	items map[float64]int
	duals []float64
	cut   []float64 // pieces of each item
	used  []float64 // rolls of each stock
}

// sort checks each pattern and dual by itself, and hands it to the checker of its material.
func (v *verifier) sort(jobs []*job) error {
	byMaterial := map[string]*checker{}
	for _, j := range jobs {
		n := len(j.lengths)
		c := &checker{job: j, items: make(map[float64]int, n), duals: make([]float64, n), cut: make([]float64, n), used: make([]float64, len(j.stocks))}
		for item, length := range j.lengths {
			c.items[length] = item
		}
		v.checkers, byMaterial[strings.ToLower(j.material)] = append(v.checkers, c), c
	}
	for k, p := range v.solution.Patterns {
		c := byMaterial[strings.ToLower(p.Material)]
		if c == nil {
			return fmt.Errorf("pattern %d: nothing is ordered of the material %q", k+1, p.Material)
		}
		if err := c.addPattern(p, v.solution.Relaxed); err != nil {
			return fmt.Errorf("pattern %d: %w", k+1, err)
		}
	}
	for _, d := range v.solution.Duals {
		c := byMaterial[strings.ToLower(d.Material)]
		if c == nil {
			return fmt.Errorf("there is a dual for the material %q, of which nothing is ordered", d.Material)
		}
		item, ordered := c.items[d.Length]
		if !ordered || !(d.Worth >= 0 && d.Worth <= c.mostDual()*(1+boundTolerance)) {
			return fmt.Errorf("the dual %v for length %v needs an order of that length, and must lie between 0 and %g", d.Worth, d.Length, c.mostDual())
		}
		c.duals[item] = d.Worth
	}
	return nil
}

func (v *verifier) checkPlan() {
	s := v.solution
	if math.IsInf(s.Objective, 1) && len(s.Patterns) == 0 {
		return
	}
	tolerance, costTolerance := 0.0, sumTolerance
	if s.Relaxed {
		tolerance, costTolerance = planTolerance, planTolerance
	}
	unmet := master.Residual{Name: "pieces that differ from the order", Tolerance: tolerance}
	overdrawn := master.Residual{Name: "rolls beyond the stock", Tolerance: tolerance}
	cost, counted := 0.0, false
	for _, c := range v.checkers {
		for item, demand := range c.demands {
			miss := math.Abs(float64(demand) - c.cut[item])
			if s.Relaxed {
				miss = 1 - c.cut[item]/float64(demand)
			}
			if miss > unmet.Value {
				unmet.Value, unmet.Where = miss, strings.TrimSpace("length "+decimal(c.lengths[item])+" "+c.material)
			}
		}
		for k, stock := range c.stocks {
			cost, counted = cost+c.used[k]*stock.cost, counted || stock.counted()
			if excess := c.used[k]/stock.count - 1; excess > overdrawn.Value {
				overdrawn.Value, overdrawn.Where = excess, fmt.Sprint("stock ", stock.number)
			}
		}
	}
	v.report.Objective = cost
	v.report.Residuals = append(v.report.Residuals, unmet,
		master.Residual{Name: "error in the objective", Value: math.Abs(cost-s.Objective) / max(1, cost), Tolerance: costTolerance})
	if counted {
		v.report.Residuals = append(v.report.Residuals, overdrawn)
	}
}

func (c *checker) addPattern(p Pattern, relaxed bool) error {
	if !(p.Rolls >= 0) || math.IsInf(p.Rolls, 0) || !relaxed && p.Rolls != math.Trunc(p.Rolls) {
		return fmt.Errorf("it is cut from %v rolls", p.Rolls)
	}
	k := slices.IndexFunc(c.stocks, func(s stock) bool { return s.number == p.Stock })
	if k < 0 {
		return fmt.Errorf("there is no stock %d for its material", p.Stock)
	}
	c.used[k] += p.Rolls
	room, held := c.stocks[k].capacity, map[int]int64{}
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
		c.cut[item] += p.Rolls * float64(piece.Quantity)
	}
	if p.Offcut != c.offcut(room) {
		return fmt.Errorf("its offcut is %v, not %v", c.offcut(room), p.Offcut)
	}
	return nil
}

// checkShortage checks the claim that the stock does not suffice.
func (v *verifier) checkShortage() error {
	if !slices.ContainsFunc(v.checkers, func(c *checker) bool { return slices.ContainsFunc(c.stocks, stock.counted) }) {
		return errors.New("the solution says infeasible, but every piece fits the stock")
	}
	if len(v.solution.Duals) == 0 && !v.solution.Relaxed {
		v.report.Unproved = "that the stock does not suffice, which rests on the search"
		return nil
	}
	for _, c := range v.checkers {
		p, err := c.proveStored()
		if err != nil || p.impossible {
			return err
		}
	}
	return errors.New("the solution says infeasible, but its duals do not show that the stock is short")
}

func (v *verifier) checkBound() error {
	s := v.solution
	var excess, fractional, bound float64
	for _, c := range v.checkers {
		p, err := c.proveStored()
		if err != nil {
			return err
		}
		if p.impossible {
			return errors.New("its duals show that the stock does not suffice")
		}
		for item, y := range c.duals {
			excess += (y - p.prices[item]) * float64(c.demands[item])
		}
		fractional, bound = fractional+p.fractional(), bound+p.whole(c.step)
	}
	if s.Relaxed {
		bound = fractional
	} else {
		bound = tidy(bound)
	}
	v.add("a pattern worth more than a roll", max(0, excess)/max(1, fractional))
	v.add("error in the root bound", math.Abs(s.RootBound-fractional)/max(1, fractional))
	v.report.Bound = bound
	if !s.Relaxed && s.Bound > bound*(1+sumTolerance) {
		v.report.Unproved = fmt.Sprintf("the duals prove a bound of %s; that of %s rests on the search", decimal(bound), decimal(s.Bound))
		v.add("bound above the objective", max(0, s.Bound-v.report.Objective)/max(1, bound))
	} else {
		v.add("bound above what the duals prove", max(0, s.Bound-bound)/max(1, bound))
	}
	return nil
}

func (v *verifier) add(name string, value float64) {
	v.report.Residuals = append(v.report.Residuals, master.Residual{Name: name, Value: value, Tolerance: boundTolerance})
}

// proveStored spares the knapsacks where the duals are those of the material bound.
func (c *checker) proveStored() (proof, error) {
	if p := c.materialProof(); slices.Equal(p.prices, c.duals) {
		return p, nil
	}
	return c.prove(context.Background(), c.duals)
}
