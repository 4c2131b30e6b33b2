package tsp

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/problems/tsp/internal/space"
)

// Verify checks a solution against its instance, with no simplex and no loop. It checks the tour and its length,
// and a relaxed solution's edges against every degree and subtour row. It recomputes the bound of the Proof over all
// edges, with safe rounding. What branching added to that bound it cannot check, and reports as unproved.
//
// The error is for a solution that does not fit the instance. Wrong values show in the report's Err.
func Verify(in *Instance, s *Solution) (*master.Report, error) {
	sp, err := in.space()
	if err != nil {
		return nil, err
	}
	if s == nil {
		return nil, errors.New("there is no solution")
	}
	c := checker{in: in, space: sp, s: s, scale: 1, Report: &master.Report{Objective: math.Inf(1), Bound: math.Inf(-1)}}
	switch s.Status {
	case master.Infeasible:
		if tourHoldsFixed(sp) {
			return nil, errors.New("the solution says that no tour holds the fixed edges, but one does")
		}
		if len(s.Tour)+len(s.Edges) > 0 || s.Length != 0 {
			return nil, errors.New("the solution is called infeasible, yet has a tour")
		}
		c.Bound, c.Rigorous = math.Inf(1), true
		return c.Report, nil
	case master.Optimal, master.Limit:
	default:
		return nil, fmt.Errorf("a tour problem cannot be %v", s.Status)
	}
	if err := c.checkTour(); err != nil {
		return nil, err
	}
	if s.Relaxed {
		if err := c.checkEdges(); err != nil {
			return nil, err
		}
	} else if len(s.Edges) > 0 {
		return nil, errors.New("the solution has the edges of a relaxation, but is not relaxed")
	}
	c.note("objective differs from the cost", "", math.Abs(s.Objective-c.Objective), costTolerance*c.scale)
	if err := c.checkBound(); err != nil {
		return nil, err
	}
	return c.Report, nil
}

type checker struct {
	*master.Report
	in    *Instance
	space *space.Space
	s     *Solution
	scale float64 // the sum of the sizes of the objective's terms, and at least 1
}

func (c *checker) note(name, where string, value, tolerance float64) {
	c.Residuals = append(c.Residuals, master.Residual{Name: name, Where: where, Value: value, Tolerance: tolerance})
}

func (c *checker) edgeName(from, to int) string {
	return fmt.Sprintf("%q-%q", c.in.CityName(from), c.in.CityName(to))
}

func (c *checker) checkTour() error {
	tour := c.s.Tour
	if err := checkPermutation(tour, c.space.N); err != nil {
		return fmt.Errorf("the tour %w", err)
	}
	edges := make([]Edge, len(tour))
	for i, city := range tour {
		edges[i] = Edge{From: city, To: tour[(i+1)%len(tour)], Value: 1}
	}
	c.addCosts(edges)
	c.note("length differs from the tour's", "", math.Abs(c.s.Length-c.Objective), costTolerance*c.scale)
	c.checkFixed("fixed edge missing from the tour", edges)
	return nil
}

func (c *checker) addCosts(edges []Edge) {
	c.Objective, c.scale = 0, 0
	for _, e := range edges {
		cost := e.Value * c.in.Cost(e.From, e.To)
		c.Objective += cost
		c.scale += math.Abs(cost)
	}
	c.scale = max(1, c.scale)
}

// totals adds up the values of each edge.
func (c *checker) totals(edges []Edge) map[[2]int]float64 {
	totals := make(map[[2]int]float64, len(edges))
	for _, e := range edges {
		totals[c.key(e.From, e.To)] += e.Value
	}
	return totals
}

func (c *checker) key(from, to int) [2]int {
	if from > to && !c.space.Directed {
		return [2]int{to, from}
	}
	return [2]int{from, to}
}

func (c *checker) checkFixed(name string, edges []Edge) {
	if len(c.in.Fixed) == 0 {
		return
	}
	totals, worst, where := c.totals(edges), 0.0, ""
	for _, e := range c.in.Fixed {
		if lack := 1 - totals[c.key(e[0], e[1])]; lack > worst {
			worst, where = lack, c.edgeName(e[0], e[1])
		}
	}
	c.note(name, where, worst, rowTolerance)
}

// checkEdges checks a point of the relaxation. With the degrees right, an edge above 1 is a subtour of two cities.
func (c *checker) checkEdges() error {
	n := c.space.N
	support := make([]graphs.Edge, len(c.s.Edges))
	degrees := make([]float64, sides(c.space)*n)
	for i, e := range c.s.Edges {
		if min(e.From, e.To) < 0 || max(e.From, e.To) >= n || (e.From == e.To && n > 1) {
			return fmt.Errorf("edge %d must join two different cities from 0 to %d, not %d and %d", i, n-1, e.From, e.To)
		}
		if !(e.Value >= 0 && e.Value <= 2) {
			return fmt.Errorf("edge %s has the value %v", c.edgeName(e.From, e.To), e.Value)
		}
		support[i] = graphs.Edge{A: graphs.Node(e.From), B: graphs.Node(e.To), Weight: e.Value}
		degrees[e.From] += e.Value
		degrees[len(degrees)-n+e.To] += e.Value
	}
	c.addCosts(c.s.Edges)
	if n == 1 {
		return nil
	}
	worst, where := 0.0, ""
	for row, degree := range degrees {
		if off := math.Abs(degree - float64(2/sides(c.space))); off > worst {
			worst, where = off, fmt.Sprintf("city %q", c.in.CityName(row%n))
		}
	}
	c.note("wrong degree", where, worst, rowTolerance)
	c.checkFixed("fixed edge not used in full", c.s.Edges)

	cut, err := graphs.MinCut(context.Background(), n, support)
	if err != nil {
		return err
	}
	if where = ""; cut.Weight < 2 {
		where = fmt.Sprintf("the set of size %d that holds %q", len(cut.Nodes), c.in.CityName(int(cut.Nodes[0])))
	}
	c.note("subtour row violated", where, max(0, 2-cut.Weight), rowTolerance)
	return nil
}

func (c *checker) checkBound() error {
	proof, tolerance := &c.s.Proof, costTolerance*c.scale
	c.Rigorous = true
	if c.space.N < 3 { // there is one tour
		c.Bound = math.Nextafter(c.in.Cost(0, c.space.N-1)+c.in.Cost(c.space.N-1, 0), math.Inf(-1))
	} else {
		if err := proof.validate(c.space); err != nil {
			return fmt.Errorf("the proof does not fit the instance: %w", err)
		}
		c.Bound = proof.safeBound(c.space, proof.Bound-tolerance)
		c.note("the proof's bound differs from what its duals give", "", math.Abs(proof.Bound-c.Bound), tolerance)
	}
	if c.s.Relaxed {
		c.note("bound above what the duals prove", "", max(0, c.s.Bound-c.Bound), tolerance)
		return nil
	}
	if c.space.Whole {
		c.Bound = math.Ceil(c.Bound)
	}
	c.note("bound above the tour's length", "", max(0, c.s.Bound-c.Objective), tolerance)
	if c.s.Bound > c.Bound+tolerance {
		c.Unproved = fmt.Sprintf("the duals prove that no tour is shorter than %.12g; the step from there to %.12g "+
			"rests on further cuts and on branching, which the solution does not record", c.Bound, c.s.Bound)
	}
	return nil
}

// tourHoldsFixed reports whether the fixed edges are paths with no city in common, or one cycle through all.
func tourHoldsFixed(sp *space.Space) bool {
	edges, degrees := make([]graphs.Edge, len(sp.Fixed)), make([]int, sides(sp)*sp.N)
	for i, e := range sp.Fixed {
		edges[i] = graphs.Edge{A: graphs.Node(e[0]), B: graphs.Node(e[1]), Weight: 1}
		for _, row := range [2]int{int(e[0]), len(degrees) - sp.N + int(e[1])} {
			if degrees[row]++; degrees[row] > 2/sides(sp) {
				return false
			}
		}
	}
	parts, _ := graphs.Components(sp.N, edges) // the instance is valid
	return len(parts) == 1 || len(parts) == sp.N-len(edges)
}
