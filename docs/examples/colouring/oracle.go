package main

import (
	"cmp"
	"context"
	"slices"

	"github.com/colgen/colgen/pricing"
)

// patience is the number of branches after which the search settles for a set that beats the target, or for any if
// the query needs no proof.
const patience = 300

// independentSets is the oracle. It finds an independent set of the most weight, where a vertex weighs minus its price.
type independentSets struct{ graph graph }

func (independentSets) ObeysPairs() bool { return true }

func (o independentSets) Price(ctx context.Context, q pricing.Query) (pricing.Result, error) {
	s := &search{ctx: ctx, quick: q.Quick, wanted: q.Weight - q.Targets[0]}
	s.extend(o.nodes(q), nil, 0)
	column := pricing.Column{Cost: 1}
	for _, n := range s.best {
		column.Elements = append(column.Elements, n.vertices...)
	}
	slices.Sort(column.Elements)
	if s.stopped {
		return pricing.Result{Columns: []pricing.Column{column}}, ctx.Err()
	}
	return q.Cheapest(column), nil
}

// A node is a vertex, or several that must stay together.
type node struct {
	vertices []pricing.Element
	weight   float64
	excludes []bool // by vertex
}

func (n *node) conflicts(other *node) bool {
	return slices.ContainsFunc(other.vertices, func(v pricing.Element) bool { return n.excludes[v] })
}

// nodes merges the vertices that must stay together, and joins those that must stay apart.
// It lists the nodes that are worth having, the heaviest first.
func (o independentSets) nodes(q pricing.Query) (nodes []*node) {
	of := make([]*node, len(o.graph))
	for v, adjacent := range o.graph {
		of[v] = &node{[]pricing.Element{pricing.Element(v)}, -q.Prices[v], slices.Clone(adjacent)}
	}
	for _, pair := range q.Pairs {
		a, b := of[pair.A], of[pair.B]
		if !pair.Together {
			a.excludes[pair.B], b.excludes[pair.A] = true, true
		} else if a != b {
			a.vertices, a.weight = append(a.vertices, b.vertices...), a.weight+b.weight
			for v := range of {
				a.excludes[v] = a.excludes[v] || b.excludes[v]
			}
			for _, v := range b.vertices {
				of[v] = a
			}
		}
	}
	for v, n := range of {
		if int(n.vertices[0]) == v && n.weight > 0 && !n.conflicts(n) {
			nodes = append(nodes, n)
		}
	}
	slices.SortStableFunc(nodes, func(a, b *node) int { return cmp.Compare(b.weight, a.weight) })
	return nodes
}

// A search is branch and bound over independent sets.
type search struct {
	ctx    context.Context
	quick  bool
	wanted float64 // the weight that beats the target

	best     []*node
	weight   float64
	branches int
	stopped  bool
}

// extend tries each of the candidates, none of which conflicts with the set, as its next node.
func (s *search) extend(candidates, set []*node, weight float64) {
	if weight > s.weight {
		s.best, s.weight = slices.Clone(set), weight
	}
	bounds := coverBounds(candidates)
	for i, n := range candidates {
		if weight+bounds[i] <= s.weight+1e-12 {
			return
		}
		s.branches++
		s.stopped = s.branches > patience && (s.quick || s.weight > s.wanted) || s.ctx.Err() != nil
		if s.stopped {
			return
		}
		s.extend(slices.DeleteFunc(slices.Clone(candidates[i+1:]), n.conflicts), append(set, n), weight+n.weight)
	}
}

// coverBounds gives, for each i, a limit on the weight of an independent set among nodes[i:]. It covers the nodes'
// weights with weighted cliques, of each of which a set can hold only one node.
func coverBounds(nodes []*node) []float64 {
	type clique struct {
		members []*node
		weight  float64
	}
	var cliques []clique
	bounds := make([]float64, len(nodes)+1)
	for i, n := range slices.Backward(nodes) {
		uncovered := n.weight
		for k := 0; k < len(cliques) && uncovered > 0; k++ {
			c := &cliques[k]
			if !slices.ContainsFunc(c.members, func(m *node) bool { return !n.conflicts(m) }) {
				c.members, uncovered = append(c.members, n), uncovered-c.weight
			}
		}
		if uncovered > 0 {
			cliques = append(cliques, clique{[]*node{n}, uncovered})
		}
		bounds[i] = bounds[i+1] + max(0, uncovered)
	}
	return bounds
}
