package mcf_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/problems/mcf"
)

// In Pigou's example one road always takes 2, and the other 1 + x. Everyone takes the second, though half should not.
func TestPigou(t *testing.T) {
	in := readPair(t, "from,to,cost,capacity,b,power\na,b,1,1,1,0\na,b,1,1,1,1\na,b,0,0,1,1", "from,to,demand\na,b,1")
	for objective, want := range map[mcf.Objective][3]float64{mcf.Equilibrium: {1.5, 1, 2}, mcf.System: {1.75, 0.5, 1.5}} {
		in.Objective = objective
		sol := solve(t, in, nil, nil)
		if !near(sol.Objective, want[0]) || !near(sol.Arcs[1].Load, want[1]) || !near(sol.Arcs[1].Time, want[2]) {
			t.Errorf("%v: %v with %+v, want %v", objective, sol.Objective, sol.Arcs, want)
		}
	}
}

// Wardrop's conditions, against every simple path: none is quicker than one that is in use. For System the times are marginal.
func TestNoTravellerHasABetterPath(t *testing.T) {
	rng, checked := rand.New(rand.NewPCG(6, 6)), 0
	for trial := range 300 {
		in := smallInstance(rng)
		in.Objective, in.TollWeight, in.MaxHops = []mcf.Objective{mcf.Equilibrium, mcf.System}[trial%2], 0.5, 3*rng.IntN(2)
		unit := math.Pow10(3 * (rng.IntN(5) - 2))
		for a := range in.Arcs {
			arc := &in.Arcs[a]
			arc.Capacity, arc.Toll = arc.Capacity/3*unit, float64(rng.IntN(3))
			arc.BPR = &mcf.BPR{B: 0.1 + rng.Float64(), Power: []float64{0, 0.5, 1, 4, 6.5}[rng.IntN(5)]}
		}
		for k := range in.Demands {
			in.Demands[k].Amount *= unit
		}
		sol := solve(t, in, nil, nil)
		if sol.Status == master.Infeasible {
			continue
		}
		time := func(a int) float64 {
			arc := in.Arcs[a]
			if arc.Capacity == 0 {
				return math.Inf(1)
			}
			growth := arc.BPR.B * math.Pow(sol.Arcs[a].Load/arc.Capacity, arc.BPR.Power)
			if in.Objective == mcf.System {
				growth *= arc.BPR.Power + 1
			}
			return arc.Cost*(1+growth) + 0.5*arc.Toll
		}
		paid, least := 0.0, 0.0
		for k, d := range in.Demands {
			best := math.Inf(1)
			for _, path := range allowedPaths(in, d) {
				length := 0.0
				for _, a := range path {
					length += time(a)
				}
				best = min(best, length)
			}
			least += d.Amount * best
			for _, p := range sol.Commodities[k].Paths {
				for _, a := range p.Arcs {
					paid += p.Flow * time(int(a))
				}
			}
		}
		checked++
		if paid > least*(1+1.01e-9) || *sol.RelativeGap > 1e-9 {
			t.Errorf("trial %d: travellers pay %v and could pay %v; the relative gap is %v", trial, paid, least, *sol.RelativeGap)
		}
	}
	if checked < 150 {
		t.Errorf("only %d instances have a flow", checked)
	}
}

func TestVerifyNoticesAChangeInTraffic(t *testing.T) {
	for name, spoil := range map[string]func(*mcf.Instance, *mcf.Solution){
		"time":     func(_ *mcf.Instance, s *mcf.Solution) { s.Arcs[3].Time *= 1.001 },
		"gap":      func(_ *mcf.Instance, s *mcf.Solution) { *s.RelativeGap = 0 },
		"no gap":   func(_ *mcf.Instance, s *mcf.Solution) { s.RelativeGap = nil },
		"bound":    func(_ *mcf.Instance, s *mcf.Solution) { s.Bound = s.Objective },
		"price":    func(_ *mcf.Instance, s *mcf.Solution) { s.Arcs[3].Price += 5 },
		"capacity": func(in *mcf.Instance, _ *mcf.Solution) { in.Arcs[3].Capacity /= 2 },
		"overload": func(_ *mcf.Instance, s *mcf.Solution) { s.Overloads = []mcf.Overload{{Arc: 3, Excess: 1}} },
	} {
		in := generate(t, 1, 36, 300)
		in.Objective = mcf.Equilibrium
		sol := solve(t, in, nil, &decomp.Settings{Gap: 1e-3})
		spoil(in, sol)
		if verify(in, sol) == nil {
			t.Errorf("a changed %s passes", name)
		}
	}
}
