package mcf_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/problems/mcf"
)

func TestVerifyNoticesEveryChange(t *testing.T) {
	dearest := func(s *mcf.Solution) int {
		top := slices.MaxFunc(s.Arcs, func(a, b mcf.ArcFlow) int { return int(math.Copysign(1, a.Price-b.Price)) })
		return slices.Index(s.Arcs, top)
	}
	path := func(s *mcf.Solution) *mcf.Path {
		return &s.Commodities[slices.IndexFunc(s.Commodities, func(c mcf.Commodity) bool { return len(c.Paths) > 0 })].Paths[0]
	}
	for name, spoil := range map[string]func(*mcf.Instance, *mcf.Solution){
		"flow":      func(_ *mcf.Instance, s *mcf.Solution) { path(s).Flow *= 1.001 },
		"NaN flow":  func(_ *mcf.Instance, s *mcf.Solution) { path(s).Flow = math.NaN() },
		"short":     func(_ *mcf.Instance, s *mcf.Solution) { path(s).Arcs = path(s).Arcs[1:] },
		"wild arc":  func(_ *mcf.Instance, s *mcf.Solution) { path(s).Arcs[0] = 1 << 20 },
		"commodity": func(_ *mcf.Instance, s *mcf.Solution) { s.Commodities = s.Commodities[1:] },
		"load":      func(_ *mcf.Instance, s *mcf.Solution) { s.Arcs[0].Load++ },
		"price":     func(_ *mcf.Instance, s *mcf.Solution) { s.Arcs[dearest(s)].Price *= 5 },
		"sign":      func(_ *mcf.Instance, s *mcf.Solution) { s.Arcs[0].Price = -1 },
		"objective": func(_ *mcf.Instance, s *mcf.Solution) { s.Objective *= 1.00001 },
		"no bound":  func(_ *mcf.Instance, s *mcf.Solution) { s.Bound = math.Inf(1) },
		"status":    func(_ *mcf.Instance, s *mcf.Solution) { s.Status = master.Unbounded },
		"no proof":  func(_ *mcf.Instance, s *mcf.Solution) { s.Status, s.Shortfall = master.Infeasible, &mcf.Shortfall{} },
		"capacity":  func(in *mcf.Instance, s *mcf.Solution) { in.Arcs[dearest(s)].Capacity *= 0.999 },
		"room":      func(in *mcf.Instance, s *mcf.Solution) { in.Arcs[dearest(s)].Capacity *= 1.01 },
		"demand":    func(in *mcf.Instance, _ *mcf.Solution) { in.Demands[0].Amount++ },
		"zone":      func(in *mcf.Instance, _ *mcf.Solution) { in.Nodes[5].Zone = true },
	} {
		for _, objective := range objectives {
			in := generate(t, 1, 16, 80)
			if in.Objective = objective; objective == mcf.Throughput {
				in.AddDemand(0, 15, 900)
			}
			sol := solve(t, in, nil, nil)
			if spoil(in, sol); verify(in, sol) == nil {
				t.Errorf("%v: a changed %s passes", objective, name)
			}
		}
	}
}

func TestVerifyRefusesAShortfallThatFitsExactly(t *testing.T) {
	in := readPair(t, "from,to,cost,capacity\na,b,1,0.5\na,b,2,0.25", "from,to,demand\na,b,1")
	sol := solve(t, in, nil, nil)
	if in.Demands[0].Amount = 0.75; sol.Status != master.Infeasible || verify(in, sol) == nil {
		t.Errorf("%+v passes for a demand that fits", sol.Shortfall)
	}
}

// exactBound is the Lagrangian bound of the cost objective in rational arithmetic, by Floyd-Warshall.
func exactBound(in *mcf.Instance, s *mcf.Solution) *big.Rat {
	rat := func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
	n, bound := len(in.Nodes), new(big.Rat)
	distance := make([]*big.Rat, n*n)
	offer := func(from, to int, length *big.Rat) {
		if old := distance[from*n+to]; old == nil || length.Cmp(old) < 0 {
			distance[from*n+to] = length
		}
	}
	for a, arc := range in.Arcs {
		price := rat(s.Arcs[a].Price)
		offer(arc.From, arc.To, new(big.Rat).Add(rat(arc.Cost), price))
		bound.Sub(bound, price.Mul(price, rat(arc.Capacity)))
	}
	for k := range n {
		for i := range n * n {
			if first, second := distance[i/n*n+k], distance[k*n+i%n]; first != nil && second != nil {
				offer(i/n, i%n, new(big.Rat).Add(first, second))
			}
		}
	}
	for _, d := range in.Demands {
		bound.Add(bound, new(big.Rat).Mul(rat(d.Amount), distance[d.From*n+d.To]))
	}
	return bound
}

func TestTheSafeBoundIsJustBelowTheExactOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for seed := range uint64(40) {
		in := generate(t, seed, 9, 20)
		sol := &mcf.Solution{Summary: decomp.Summary{Objective: math.Inf(1), Bound: -1e9}}
		for a := range in.Arcs {
			arc := &in.Arcs[a]
			arc.Cost = arc.Cost/7 + float64(seed%2)*3.1*float64(arc.To-arc.From)
			sol.Arcs = append(sol.Arcs, mcf.ArcFlow{From: in.Nodes[arc.From].Name, To: in.Nodes[arc.To].Name, Price: rng.Float64()})
		}
		report, err := mcf.Verify(in, sol)
		if err != nil {
			t.Fatal(err)
		}
		exact := exactBound(in, sol)
		loss, _ := exact.Sub(exact, new(big.Rat).SetFloat64(report.Bound)).Float64()
		if !report.Rigorous || loss < 0 || loss > 1e-9 {
			t.Errorf("seed %d: the bound %v is %v below the exact one", seed, report.Bound, loss)
		}
	}
}
