package cutting_test

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/textbook"
	"github.com/colgen/colgen/pricing"
)

// The volume is taken from the determinant of the axes, not from the method's own account.
func TestEllipsoidShrinksByTheStatedFactorAndKeepsTheOptimum(t *testing.T) {
	for n := 1; n <= 4; n++ {
		m, err := textbook.KleeMinty(n)
		if err != nil {
			t.Fatal(err)
		}
		previous, steps := math.Inf(1), 0
		trace := func(s cutting.EllipsoidStep) {
			axes := mat.NewDense(n, n, slices.Concat(s.Axes()...)).T()
			logVolume, _ := mat.LogDet(axes)
			if most := -1 / float64(2*(n+1)); !(logVolume-previous < most) {
				t.Fatalf("n = %d, step %d: the log volume changes by %v, not by less than %v", n, s.Iteration, logVolume-previous, most)
			}
			previous, steps = logVolume, steps+1

			var u mat.VecDense
			away := slices.Clone(s.Values)
			away[n-1] -= math.Pow10(2*n - 2)
			if err := u.SolveVec(axes, mat.NewVecDense(n, away)); err != nil || u.Norm(2) > 1+1e-6 {
				t.Fatalf("n = %d, step %d: the optimum is at %v radii (%v)", n, s.Iteration, u.Norm(2), err)
			}
		}
		sol, _, err := cutting.Ellipsoid(t.Context(), m, nil, &cutting.EllipsoidSettings{Gap: 1e-6, Trace: trace})
		if err != nil || sol.Status != master.Optimal || sol.Pivots != steps || steps < 20 {
			t.Errorf("n = %d: %+v after %d steps, %v", n, sol, steps, err)
		}
	}
}

func TestEllipsoidFindsTheSubtourBound(t *testing.T) {
	const cities = 8
	for seed := range uint64(4) {
		random := rand.New(rand.NewPCG(seed, 8))
		m, subtours := new(master.Model), &cutting.Subtours{Nodes: cities, Degrees: seed%2 == 0}
		for v := range graphs.Node(cities) {
			for u := range v {
				m.AddVar("", random.Float64()+float64(u%2^v%2), 0, 1) // two clusters
				subtours.Edges = append(subtours.Edges, graphs.Ends{Tail: u, Head: v})
			}
		}
		listed := &master.Model{Vars: m.Vars}
		for set := uint(1); set < 1<<cities-1; set++ {
			var leaving []master.Var
			for e, edge := range subtours.Edges {
				if set>>edge.Tail&1 != set>>edge.Head&1 {
					leaving = append(leaving, master.Var(e))
				}
			}
			if listed.AtLeast("", 2, master.Sum(leaving...)...); bits.OnesCount(set) == 1 {
				m.Exactly("", 2, master.Sum(leaving...)...)
				listed.Exactly("", 2, master.Sum(leaving...)...)
			}
		}
		want, err := master.Solve(t.Context(), listed, nil)
		if err != nil {
			t.Fatal(err)
		}
		sol, withCuts, err := cutting.Ellipsoid(t.Context(), m, subtours, &cutting.EllipsoidSettings{Gap: 1e-6})
		if err != nil || sol.Status != master.Optimal || math.Abs(sol.Objective-want.Objective) > 1e-6*want.Objective {
			t.Fatalf("seed %d: %+v, %v; want %v", seed, sol, err, want.Objective)
		}
		if report, err := master.Verify(withCuts, sol); err != nil || report.Err() != nil || len(m.Rows) != cities || len(withCuts.Rows) == cities {
			t.Errorf("seed %d: %v, %+v, with %d rows", seed, err, report, len(withCuts.Rows))
		}
	}
}

func TestEllipsoidRefusesBadInput(t *testing.T) {
	line := &master.Model{Vars: []master.Variable{{Cost: 1, Upper: 1}}}
	for _, c := range []struct {
		model *master.Model
		term  pricing.Term
		fails error
		says  string
	}{
		{model: &master.Model{Vars: make([]master.Variable, 201)}, says: "at most 200; use the simplex"},
		{model: line, term: pricing.Term{Element: 7, Coef: 1}, says: "uses variable 7"},
		{model: line, term: pricing.Term{Coef: math.NaN()}, says: "NaN"},
		{model: line, fails: errors.New("broken"), says: "separator: broken"},
	} {
		separator := func(context.Context, cutting.Point) ([]cutting.Cut, error) {
			return []cutting.Cut{{Terms: []pricing.Term{c.term}, Lower: 1, Upper: 2}}, c.fails
		}
		if _, _, err := cutting.Ellipsoid(t.Context(), c.model, cutting.SeparatorFunc(separator), nil); err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("got %v, want %q", err, c.says)
		}
	}
}
