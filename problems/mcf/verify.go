package mcf

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
)

// Verify checks a solution against its instance, with nothing but shortest paths: that the flow is feasible and has
// the stated objective, and that the prices prove the stated bound, or the shortfall infeasibility. The bound and
// the shortfall are computed with safe rounding.
//
// It returns an error for a solution that does not fit the instance; see the report's Err for one that is inexact.
func Verify(in *Instance, s *Solution) (*master.Report, error) {
	n, err := newNetwork(context.Background(), in)
	if err != nil {
		return nil, err
	}
	if s == nil {
		return nil, errors.New("there is no solution")
	}
	if err := n.checkArcs(s); err != nil {
		return nil, err
	}
	worst := n.goal.sense.Sign() * math.Inf(1)
	report := &master.Report{Objective: worst, Bound: -worst}
	if err := checkStatus(s); err != nil {
		return nil, err
	}
	report.Rigorous = s.Status == master.Infeasible || s.Status == master.Unbounded
	switch s.Status {
	case master.Infeasible:
		return report, n.checkShortfall(s.Shortfall)
	case master.Unbounded:
		return report, n.checkUnbounded()
	}
	if !math.IsInf(s.Objective, 0) {
		if err := n.checkFlow(s, report); err != nil {
			return nil, err
		}
	}
	if !math.IsInf(s.Bound, 0) {
		n.checkBound(s, report)
	}
	return report, nil
}

// checkStatus makes sure that a solution has the parts that go with its status, and no others that would go unchecked.
func checkStatus(s *Solution) error {
	flows := !math.IsInf(s.Objective, 0)
	loaded := len(s.Commodities) > 0 || slices.ContainsFunc(s.Arcs, func(a ArcFlow) bool { return a.Load != 0 })
	switch {
	case s.Status == master.Optimal && (!flows || math.IsInf(s.Bound, 0)):
		return errors.New("the solution is called optimal, but lacks an objective or a bound")
	case s.Status != master.Infeasible && s.Shortfall != nil:
		return fmt.Errorf("the solution has a proof of infeasibility, but the status %q", s.Status)
	case loaded && !flows:
		return errors.New("the solution has a flow, but no objective")
	case s.Status != master.Infeasible && s.Status != master.Unbounded:
		return nil
	case flows || slices.ContainsFunc(s.Arcs, func(a ArcFlow) bool { return a.Price != 0 }):
		return fmt.Errorf("the solution is called %v, yet has an objective or prices", s.Status)
	}
	return nil
}

func (n *network) checkArcs(s *Solution) error {
	if len(s.Arcs) != len(n.Arcs) {
		return fmt.Errorf("the solution has %d arcs, but the network has %d", len(s.Arcs), len(n.Arcs))
	}
	for a, flow := range s.Arcs {
		arc := n.Arcs[a]
		if flow.From != n.nodeName(arc.From) || flow.To != n.nodeName(arc.To) {
			return fmt.Errorf("arc %d is %s in the solution, but %s in the network", a, text.Quote(flow.From+"->"+flow.To), n.arcName(a))
		}
		if !(flow.Price >= 0) || math.IsInf(flow.Price, 1) || flow.Price > 0 && arc.unlimited() {
			return fmt.Errorf("arc %s, of capacity %v, cannot have the price %v", n.arcName(a), arc.Capacity, flow.Price)
		}
	}
	return nil
}

// A worstCase keeps the largest error of one kind.
type worstCase struct{ master.Residual }

func newWorstCase(name string, tolerance float64) *worstCase {
	return &worstCase{master.Residual{Name: name, Tolerance: tolerance}}
}

func (w *worstCase) note(value float64, where func() string) {
	if value > w.Value || math.IsNaN(value) {
		w.Value, w.Where = value, where()
	}
}

func (n *network) checkFlow(s *Solution, report *master.Report) error {
	if len(s.Commodities) != n.commodities {
		return fmt.Errorf("the solution has %d commodities, but the input has %d", len(s.Commodities), n.commodities)
	}
	factor := 1.0
	if n.goal.scaled {
		factor = s.Objective
	}
	loads := make([]float64, len(n.Arcs))
	missed := newWorstCase("demand missed, as a share", flowTolerance)
	total, largest := 0.0, 0.0
	for _, src := range n.sources {
		for k, demand := range src.demands {
			c, name := &s.Commodities[src.first+k], func() string { return n.pairName(int(src.node), int(src.to[k])) }
			if c.From != n.nodeName(int(src.node)) || c.To != n.nodeName(int(src.to[k])) || !(math.Abs(c.Demand-demand) <= valueTolerance*demand) {
				return fmt.Errorf("the solution has a demand %s of %v where the input has %s of %v",
					text.Quote(c.From+"->"+c.To), c.Demand, name(), demand)
			}
			routed, err := n.addLoads(loads, src.node, src.targets[k], c.Paths)
			if err != nil {
				return fmt.Errorf("commodity %s: %w", name(), err)
			}
			miss := routed - factor*demand
			if !n.goal.partial {
				miss = math.Abs(miss)
			}
			if miss != 0 {
				missed.note(miss/math.Abs(factor*demand), name)
			}
			total, largest = total+routed, max(largest, routed)
		}
	}
	exceeded := newWorstCase("capacity exceeded, as a share", flowTolerance)
	misstated := newWorstCase("load misstated, as a share", flowTolerance)
	noise, cost := noiseShare*largest, 0.0
	for a, load := range loads {
		name := func() string { return n.arcName(a) }
		if over := load - n.Arcs[a].Capacity; over > noise {
			exceeded.note(over/load, name)
		}
		if stated := s.Arcs[a].Load; stated != load {
			misstated.note(math.Abs(stated-load)/max(load, math.Abs(stated)), name)
		}
		cost += load * n.unitCost(a)
	}
	report.Objective = cost + n.goal.pathValue*total
	if n.goal.scaled {
		report.Objective = factor
	}
	report.Residuals = append(report.Residuals, missed.Residual, exceeded.Residual, misstated.Residual, master.Residual{
		Name: "objective misstated", Tolerance: valueTolerance,
		Value: math.Abs(report.Objective-s.Objective) / max(1, math.Abs(report.Objective)),
	})
	return nil
}

// addLoads checks that the paths lead from source to target, adds their flows to the loads, and returns their sum.
func (n *network) addLoads(loads []float64, source, target graphs.Node, paths []Path) (routed float64, err error) {
	for i, p := range paths {
		if !(p.Flow >= 0) || math.IsInf(p.Flow, 1) {
			return 0, fmt.Errorf("path %d has the flow %v", i+1, p.Flow)
		}
		at := source
		for _, a := range p.Arcs {
			step := n.leave(at, a)
			if step == graphs.NoArc {
				return 0, fmt.Errorf("path %d breaks off, or passes through a zone, at arc %d", i+1, a)
			}
			at = n.graph.Ends(step).Head
			loads[a] += p.Flow
		}
		if at != target {
			return 0, fmt.Errorf("path %d does not reach the destination", i+1)
		}
		routed += p.Flow
	}
	return routed, nil
}

func (n *network) checkBound(s *Solution, report *master.Report) {
	prices := make([]float64, len(n.Arcs))
	for a, flow := range s.Arcs {
		prices[a] = flow.Price
	}
	report.Bound, report.Rigorous = n.goal.safeBound(n, prices), true
	overstated := n.goal.sense.Sign() * (s.Bound - report.Bound)
	report.Residuals = append(report.Residuals, master.Residual{
		Name: "bound beyond what the prices prove", Tolerance: valueTolerance,
		Value: max(0, overstated) / max(1, math.Abs(s.Bound)),
	})
}

func (n *network) checkShortfall(s *Shortfall) error {
	switch {
	case n.goal.partial || n.goal.scaled:
		return fmt.Errorf("the solution is called infeasible, but a %v flow never is", n.Objective)
	case s == nil || len(s.Weights) != len(s.Arcs):
		return errors.New("the solution is called infeasible, but has no arcs with weights to prove it")
	}
	lengths := make([]float64, len(n.Arcs))
	for i, a := range s.Arcs {
		if a < 0 || int(a) >= len(lengths) || !(s.Weights[i] >= 0 && s.Weights[i] <= maxMagnitude) {
			return fmt.Errorf("the proof of infeasibility cannot give arc %d the weight %v", a, s.Weights[i])
		}
		lengths[a] = s.Weights[i]
	}
	need, capacity := n.safeDistance(lengths), n.safeCapacity(lengths)
	if !(need > capacity) {
		return fmt.Errorf("the arcs do not prove infeasibility: the demands need %v of them, and they carry %v", need, capacity)
	}
	d, _ := n.unreachable(context.Background(), Arc.open) // only a context that ends is an error
	if d != nil && capacity == 0 {
		need = d.Amount // with no path at all, any length would be true
	}
	if !(math.Abs(s.Need-need) <= valueTolerance*s.Need && math.Abs(s.Capacity-capacity) <= valueTolerance*s.Capacity) {
		return fmt.Errorf("the proof says that the demands need %v of arcs that carry %v, but the input gives %v and %v",
			s.Need, s.Capacity, need, capacity)
	}
	return nil
}

func (n *network) checkUnbounded() error {
	if !n.goal.scaled {
		return fmt.Errorf("the solution is called unbounded, but a %v flow never is", n.Objective)
	}
	d, _ := n.unreachable(context.Background(), Arc.unlimited) // only a context that ends is an error
	if d != nil {
		return fmt.Errorf("the factor is called unbounded, but %s has no path of unlimited arcs", n.pairName(d.From, d.To))
	}
	return nil
}
