package vrp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// Verify checks a solution against the instance, with no simplex and no column generation. It measures the routes
// from the instance itself, and recomputes the bound of the proof by an exact search for the cheapest route at its
// duals. What branching and later cuts added to that bound is not checked, and the report says so.
// An error means that the solution does not have the instance's shape; other faults are in the report's Err.
func Verify(in *Instance, s *Solution) (*master.Report, error) {
	if err := in.validate(); err != nil {
		return nil, err
	}
	if s == nil || s.Status == master.Unbounded {
		return nil, errors.New("there is no solution to check")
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

func (n *network) checkBound(s *Solution, report *master.Report) (err error) {
	if s.Proof == nil {
		return errors.New("the solution has no proof of its bound")
	}
	if report.Bound, err = n.provenBound(s.Proof, 1, s.Relaxed); err != nil {
		return err
	}
	claimed := s.Proof.Bound
	if s.Relaxed {
		claimed = max(claimed, s.Bound)
	}
	slack := proofTolerance * max(1, math.Abs(claimed))
	report.Residuals = append(report.Residuals,
		master.Residual{Name: "bound above what the duals prove", Value: max(0, relative(claimed-report.Bound, claimed)), Tolerance: proofTolerance},
		master.Residual{Name: "bound above the objective", Value: max(0, relative(s.Bound-report.Objective, s.Bound)), Tolerance: proofTolerance})
	if !s.Relaxed && n.step > 0 {
		report.Bound = max(report.Bound, n.tidy(math.Ceil((report.Bound-slack)/n.step)*n.step))
	}
	if !s.Relaxed && s.Bound > report.Bound+slack {
		report.Unproved = fmt.Sprintf("that no solution is shorter than %.10g: the duals prove %.10g, and the rest took "+
			"further cuts or branching", s.Bound, report.Bound)
	}
	return nil
}

func (n *network) checkInfeasible(in *Instance, s *Solution, report *master.Report) error {
	reason, unserved := n.obstacle(in)
	fault := master.Residual{Name: "no proof of infeasibility"}
	switch {
	case !slices.Equal(unserved, s.Unserved):
		fault.Name, fault.Value = "wrong list of customers that cannot be served", 1
	case reason != "":
	case s.Proof != nil:
		bound, err := n.provenBound(s.Proof, 0, s.Relaxed)
		if err != nil {
			return err
		}
		if size := max(slices.Max(append(slices.Clone(s.Proof.Duals), 0)), -slices.Min(append(slices.Clone(s.Proof.Duals), 0))); !(bound > checkTolerance*size) {
			fault.Value = 1
		}
	case s.Relaxed:
		fault.Value = 1
	default:
		report.Unproved = "that the instance is infeasible, which took further cuts or branching"
	}
	if fault.Value == 0 && report.Unproved == "" {
		report.Bound = math.Inf(1)
	}
	report.Residuals = append(report.Residuals, fault)
	return nil
}

// provenBound is the Lagrangian bound of the proof's duals, with the distances multiplied by weight.
func (n *network) provenBound(p *Proof, weight float64, relaxed bool) (float64, error) {
	if relaxed && len(p.CapacityCuts)+len(p.SubsetRows) > 0 {
		return 0, errors.New("the proof has cuts, which do not hold in the relaxation")
	}
	q, bound, err := n.dualPrices(p, weight)
	if err != nil {
		return 0, err
	}
	oracle, err := n.oracle()
	if err != nil {
		return 0, err
	}
	// Each call finds cheaper routes, until one proves that there is none.
	q.Targets = []float64{math.Inf(1)}
	if n.MinRoutes == 0 {
		q.Targets[0] = 0
	}
	for {
		result, err := oracle.Price(context.Background(), q)
		if err != nil {
			return 0, err
		}
		lowest := q.Targets[0]
		for _, c := range result.Columns {
			lowest = min(lowest, q.Price(c))
		}
		if result.Bounds != nil && (lowest == q.Targets[0] || result.Bounds[0] >= lowest) {
			if cheapest := result.Bounds[0]; cheapest < 0 {
				return bound + float64(n.MaxRoutes)*cheapest, nil
			}
			return bound + float64(n.MinRoutes)*result.Bounds[0], nil
		}
		if lowest == q.Targets[0] {
			return 0, errors.New("the search for the cheapest route at the proof's duals needs too much memory")
		}
		q.Targets[0] = lowest
	}
}

// dualPrices folds the duals into the prices of the elements, and adds up their right-hand sides.
func (n *network) dualPrices(p *Proof, weight float64) (q pricing.Query, constant float64, err error) {
	if len(p.Duals) != n.Nodes-1 {
		return q, 0, fmt.Errorf("the proof has %d duals, and the instance has %d customers", len(p.Duals), n.Nodes-1)
	}
	duals := append([]float64{0}, p.Duals...)
	for _, dual := range duals {
		constant += dual
	}
	for e, l := range n.links {
		q.Prices = append(q.Prices, weight*n.costs[e]-(duals[l.Tail]+duals[l.Head])/2)
	}
	// A dual of the wrong sign would prove too much, so it counts as zero.
	for i, cut := range p.CapacityCuts {
		if err := checkCustomers(cut.Customers, n.Nodes); err != nil {
			return q, 0, fmt.Errorf("capacity cut %d %w", i+1, err)
		}
		constant += min(cut.Dual, 0) * float64(len(cut.Customers)-n.vehiclesFor(cut.Customers))
		for _, t := range n.inside(cut.Customers) {
			q.Prices[t.Element] -= min(cut.Dual, 0)
		}
	}
	for i, row := range p.SubsetRows {
		if err := checkCustomers(row.Customers, n.Nodes); err != nil {
			return q, 0, fmt.Errorf("subset row %d %w", i+1, err)
		}
		rule, err := pricing.NewSubsetRow(row.Customers, row.Memory)
		if err != nil {
			return q, 0, err
		}
		constant += min(row.Dual, 0) * float64(len(row.Customers)/2)
		q.Rules = append(q.Rules, pricing.PricedRule{Rule: rule, Price: -min(row.Dual, 0)})
	}
	if math.IsNaN(constant) || math.IsInf(constant, 0) {
		return q, 0, errors.New("the proof has a dual that is not a finite number")
	}
	return q, constant, nil
}
