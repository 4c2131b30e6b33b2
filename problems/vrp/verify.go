package vrp

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/master"
)

// Verify checks a solution against the instance, with no simplex and no column generation. It measures the routes
// from the instance itself, and recomputes the bound of the proof by an exact search for the cheapest route at its
// duals. What branching and later cuts added to that bound is not checked, and the report says so.
// An error means that the solution does not have the instance's shape; other faults are in the report's Err.
func Verify(in *Instance, s *Solution) (*master.Report, error) {
	if err := in.validate(); err != nil {
		return nil, err
	}
	switch {
	case s == nil:
		return nil, errors.New("there is no solution")
	case s.Status == master.Unbounded:
		return nil, errors.New("a routing problem is never unbounded")
	case s.Status == master.Infeasible && len(s.Routes) > 0:
		return nil, errors.New("the solution is called infeasible, yet has routes")
	case s.Status != master.Infeasible && len(s.Unserved) > 0:
		return nil, fmt.Errorf("the solution has customers that cannot be served, but the status %q", s.Status)
	}
	report := &master.Report{Objective: math.Inf(1), Bound: math.Inf(-1)}
	n := newNetwork(in)
	if s.Status == master.Infeasible {
		return report, n.checkInfeasible(in, s, report)
	}
	if len(s.Routes) > 0 || !math.IsInf(s.Objective, 1) || s.Status == master.Optimal {
		if err := checkRoutes(in, s, report); err != nil {
			return nil, err
		}
	}
	return report, n.checkBound(s, report)
}

// note raises a residual to a value, if that is larger or NaN.
func note(r *master.Residual, value float64, format string, args ...any) {
	if !(value <= r.Value) && !math.IsNaN(r.Value) {
		r.Value, r.Where = value, fmt.Sprintf(format, args...)
	}
}

func relative(excess, size float64) float64 { return excess / max(1, math.Abs(size)) }

func checkRoutes(in *Instance, s *Solution, report *master.Report) error {
	var (
		visit    = master.Residual{Name: "customer not served exactly once", Tolerance: proofTolerance}
		whole    = master.Residual{Name: "route used a wrong number of times", Tolerance: proofTolerance}
		fleet    = master.Residual{Name: "number of vehicles out of range", Tolerance: proofTolerance}
		overload = master.Residual{Name: "capacity exceeded", Tolerance: checkTolerance}
		late     = master.Residual{Name: "time window missed", Tolerance: checkTolerance}
		stated   = master.Residual{Name: "stated distance or load is wrong", Tolerance: checkTolerance}
		cost     = master.Residual{Name: "stated objective is wrong", Tolerance: checkTolerance}
	)
	visits, vehicles := make([]float64, len(in.Nodes)), 0.0
	report.Objective = 0
	for i, claimed := range s.Routes {
		if err := checkCustomers(claimed.Customers, len(in.Nodes)); err != nil {
			return fmt.Errorf("route %d %w", i+1, err)
		}
		r := in.route(claimed.Customers, claimed.Use)
		report.Objective += r.Use * r.Distance
		vehicles += r.Use
		if note(&whole, -r.Use, "route %d", i+1); !s.Relaxed {
			note(&whole, math.Abs(r.Use-1), "route %d", i+1)
		}
		note(&overload, r.Load/in.Capacity-1, "route %d", i+1)
		note(&stated, relative(math.Abs(r.Distance-claimed.Distance), r.Distance), "route %d", i+1)
		note(&stated, relative(math.Abs(r.Load-claimed.Load), r.Load), "route %d", i+1)
		stops := append(slices.Clone(r.Customers), 0)
		for stop, time := range in.Schedule(r.Customers) {
			v := stops[stop]
			visits[v] += r.Use
			note(&late, relative(time-in.window(v).Due, time), "%s on route %d", nodeName(v), i+1)
		}
	}
	for v := 1; v < len(visits); v++ {
		note(&visit, math.Abs(visits[v]-1), "customer %d", v)
	}
	fleet.Value = max(0, float64(in.MinVehicles)-vehicles, vehicles-float64(in.fleet()))
	cost.Value = relative(math.Abs(s.Objective-report.Objective), report.Objective)
	report.Residuals = append(report.Residuals, visit, whole, fleet, overload, late, stated, cost)
	return nil
}

func checkCustomers(customers []int, nodes int) error {
	if len(customers) == 0 {
		return errors.New("has no customer")
	}
	listed := make([]bool, nodes)
	for _, v := range customers {
		if v < 1 || v >= nodes {
			return fmt.Errorf("has customer %d, and the instance has %d", v, nodes-1)
		}
		if listed[v] {
			return fmt.Errorf("has customer %d twice", v)
		}
		listed[v] = true
	}
	return nil
}

func (n *network) checkBound(s *Solution, report *master.Report) error {
	if s.Proof == nil || math.IsInf(s.Bound, 0) {
		return errors.New("the solution lacks its bound, or the proof of it")
	}
	cheapest, err := n.provenCheapest(s.Proof, 1, s.Relaxed)
	if err != nil {
		return err
	}
	report.Bound = n.lagrangian(s.Proof, cheapest)
	residual := func(name string, excess float64) {
		value := max(0, relative(excess, report.Bound))
		report.Residuals = append(report.Residuals, master.Residual{Name: name, Value: value, Tolerance: proofTolerance})
	}
	report.Residuals = append(report.Residuals, master.Residual{
		Name: "rounding in duals that cancel", Value: relative(n.rounding(s.Proof), s.Proof.Bound), Tolerance: proofTolerance,
	})
	claimed := s.Proof.Bound
	if s.Relaxed {
		claimed = max(claimed, s.Bound)
	}
	residual("bound above what the duals prove", claimed-report.Bound)
	report.Residuals = append(report.Residuals, n.checkSums(s.Proof, cheapest, report.Bound)...)
	residual("bound above the objective", s.Bound-report.Objective)
	if s.Relaxed {
		return nil
	}
	slack := proofTolerance * max(1, math.Abs(report.Bound))
	if n.step > 0 {
		report.Bound = max(report.Bound, n.tidy(math.Ceil((report.Bound-slack)/n.step)*n.step))
	}
	if !(s.Bound <= report.Bound+slack) {
		report.Unproved = fmt.Sprintf("that no solution is shorter than %.10g: the duals prove %.10g, and the rest took "+
			"further cuts or branching", s.Bound, report.Bound)
	}
	return nil
}

// checkSums compares the figures that a proof states with the cheapest price that the search found, relative to a size.
func (n *network) checkSums(p *Proof, cheapest, size float64) []master.Residual {
	return []master.Residual{
		{Name: "route cheaper than the proof allows", Value: max(0, relative(p.Cheapest-cheapest, size)), Tolerance: proofTolerance},
		{Name: "bound is not what the duals add up to", Value: relative(math.Abs(p.Bound-n.lagrangian(p, p.Cheapest)), size), Tolerance: proofTolerance},
	}
}

func (n *network) checkInfeasible(in *Instance, s *Solution, report *master.Report) error {
	reason, unserved := n.obstacle(in)
	name, proved := "no proof of infeasibility", false
	switch {
	case !slices.Equal(unserved, s.Unserved):
		name = "wrong list of customers that cannot be served"
	case reason != "":
		proved = true
	case s.Proof != nil:
		cheapest, err := n.provenCheapest(s.Proof, 0, s.Relaxed)
		if err != nil {
			return err
		}
		size := num.Largest(s.Proof.Duals)
		if proved = n.lagrangian(s.Proof, cheapest) > max(farkasMargin/2*size, n.rounding(s.Proof)); proved {
			report.Residuals = n.checkSums(s.Proof, cheapest, size)
		}
	case !s.Relaxed:
		report.Unproved = "that the instance is infeasible, which took further cuts or branching"
		return nil
	}
	fault := master.Residual{Name: name, Value: 1}
	if proved {
		fault.Value, report.Bound = 0, math.Inf(1)
	}
	report.Residuals = append(report.Residuals, fault)
	return nil
}
