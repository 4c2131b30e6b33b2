package tsp

import (
	"encoding/json"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/problems/tsp/internal/moat"
)

// rationalBound evaluates the formula in the comment on Proof, edge by edge, in exact arithmetic.
func rationalBound(in *Instance, p Proof) *big.Rat {
	n, sum := in.Cities(), new(big.Rat)
	exact := func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
	entering := p.Potentials[len(p.Potentials)-n:]
	for _, s := range p.Subtours {
		sum.Add(sum, exact(2*s.Dual))
	}
	for i, u := range p.Order {
		sum.Add(sum, exact(p.Potentials[u])).Add(sum, exact(entering[u]))
		for j, v := range p.Order {
			if i == j || (i > j && !in.Directed) {
				continue
			}
			reduced := exact(in.Cost(u, v))
			reduced.Sub(reduced, exact(p.Potentials[u])).Sub(reduced, exact(entering[v]))
			for _, s := range p.Subtours {
				if set := moat.Set(s.Spans); set.Has(int32(i)) != set.Has(int32(j)) {
					reduced.Sub(reduced, exact(s.Dual))
				}
			}
			if reduced.Sign() < 0 || slices.Contains(in.Fixed, [2]int{u, v}) || (!in.Directed && slices.Contains(in.Fixed, [2]int{v, u})) {
				sum.Add(sum, reduced)
			}
		}
	}
	return sum
}

func TestSafeBoundAgainstRationals(t *testing.T) {
	for seed := range seeds(28) {
		in := awkwardInstance(seed, 40)
		_, s := relaxed(t.Context(), t, in, nil)
		report, _ := Verify(in, s)
		tour, d := s.Proof.duals()
		snap(d)
		sp, _ := in.space()
		want := rationalBound(in, newProof(sp, tour, d, 0))
		at, above := new(big.Rat).SetFloat64(report.Bound), new(big.Rat).SetFloat64(math.Nextafter(report.Bound, math.Inf(1)))
		if !report.Rigorous || at.Cmp(want) > 0 || above.Cmp(want) <= 0 {
			t.Errorf("seed %d: got %v, which is not %v rounded down", seed, report.Bound, want.FloatString(25))
		}
	}
}

func TestVerifyCatchesEveryChange(t *testing.T) {
	changes := map[string]struct {
		change func(*Instance, *Solution)
		reason string
	}{
		"objective":     {func(_ *Instance, s *Solution) { s.Objective -= 0.01 }, "objective differs"},
		"bound":         {func(_ *Instance, s *Solution) { s.Bound += 0.01 }, "bound above"},
		"no bound":      {func(_ *Instance, s *Solution) { s.Bound = math.NaN() }, "bound above"},
		"length":        {func(_ *Instance, s *Solution) { s.Length++ }, "length differs"},
		"tour":          {func(_ *Instance, s *Solution) { s.Tour[3] = s.Tour[4] }, "repeated"},
		"value":         {func(_ *Instance, s *Solution) { s.Edges[0].Value /= 2 }, "wrong degree"},
		"no value":      {func(_ *Instance, s *Solution) { s.Edges[0].Value = math.NaN() }, "has the value"},
		"end":           {func(_ *Instance, s *Solution) { s.Edges[0].To = 60 }, "two different cities"},
		"potential":     {func(_ *Instance, s *Solution) { s.Proof.Potentials[5] += 1e5 }, "what its duals give"},
		"wild":          {func(_ *Instance, s *Solution) { s.Proof.Potentials[5] = math.Inf(1) }, "out of range"},
		"dual":          {func(_ *Instance, s *Solution) { s.Proof.Subtours[0].Dual += 1e6 }, "what its duals give"},
		"negative dual": {func(_ *Instance, s *Solution) { s.Proof.Subtours[0].Dual = -1 }, "negative"},
		"every city":    {func(_ *Instance, s *Solution) { s.Proof.Subtours[0].Spans = [][2]int32{{0, 60}} }, "not all"},
		"no proof":      {func(_ *Instance, s *Solution) { s.Proof = Proof{} }, "potentials"},
		"infeasible":    {func(_ *Instance, s *Solution) { s.Status = master.Infeasible }, "but one does"},
		"moved city":    {func(in *Instance, _ *Solution) { in.Points[7].X += 1e5 }, "differs"},
		"fixed edge":    {func(in *Instance, s *Solution) { in.Fixed = [][2]int{{s.Tour[0], s.Tour[30]}} }, "fixed edge"},
		"two cycles": {func(_ *Instance, s *Solution) {
			s.Edges = nil
			for city := range 60 {
				s.Edges = append(s.Edges, Edge{From: city, To: (city + 2) % 60, Value: 1})
			}
		}, "subtour row"},
	}
	recipe := Recipe{Cities: 60, Clusters: 4}
	in, _ := Generate(recipe)
	_, good := relaxed(t.Context(), t, in, nil)
	data, err := json.Marshal(good)
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range changes {
		in, _ := Generate(recipe)
		s := &Solution{Summary: good.Summary}
		if err := json.Unmarshal(data, s); err != nil || verdict(in, s) != nil {
			t.Fatalf("the solution does not survive JSON: %v, %v", err, verdict(in, s))
		}
		c.change(in, s)
		if err := verdict(in, s); err == nil || !strings.Contains(err.Error(), c.reason) {
			t.Errorf("%s: got %v, want %q", name, err, c.reason)
		}
	}
}

func TestVerifySaysWhatBranchingAdded(t *testing.T) {
	in, _ := Generate(Recipe{Cities: 200})
	_, s := relaxed(t.Context(), t, in, nil)
	s.Relaxed, s.Edges, s.Objective = false, nil, s.Length
	for bound, unproved := range map[float64]bool{math.Ceil(s.Bound - 1e-3): false, s.Length: true} {
		s.Bound = bound
		if report, err := Verify(in, s); err != nil || report.Err() != nil || (report.Unproved != "") != unproved {
			t.Errorf("with the bound %v: got %+v, %v", bound, report, err)
		}
	}
}

func TestVerifyFixedEdgesThatNoTourHolds(t *testing.T) {
	for _, c := range []struct {
		fixed           [][2]int
		directed, holds bool
	}{
		{[][2]int{{0, 1}, {0, 2}, {0, 3}}, false, false},
		{[][2]int{{0, 1}, {1, 2}, {2, 0}}, false, false},
		{[][2]int{{0, 1}, {1, 2}, {2, 3}, {3, 0}}, false, true},
		{[][2]int{{0, 1}, {1, 0}}, false, true},
		{[][2]int{{0, 1}, {1, 0}}, true, false},
		{[][2]int{{0, 1}, {2, 1}}, true, false},
		{[][2]int{{0, 1}, {1, 2}}, true, true},
	} {
		in := &Instance{Matrix: slices.Repeat([][]float64{{1, 1, 1, 1}}, 4), Directed: c.directed, Fixed: c.fixed}
		if err := verdict(in, &Solution{Summary: decomp.Summary{Status: master.Infeasible}}); (err != nil) != c.holds {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}
