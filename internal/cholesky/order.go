package cholesky

import (
	"context"
	"math"
	"slices"
)

// none stands for a missing index.
const none = -1

// A node of the quotient graph begins as a variable: a row still to be eliminated. Elimination turns it into an
// element, which stands for the clique of its neighbours without listing that clique's edges.
type node struct {
	variables []int32 // a variable's neighbours that no element covers, or an element's members
	elements  []int32 // the elements that a variable belongs to

	weight  int32 // the rows that a variable stands for; zero once it is merged or eliminated
	degree  int32 // a bound on the weight of a variable's neighbours
	size    int32 // the weight of an element's members; zero once another element absorbs it
	outside int32 // the part of that size outside the newest element
	seen    int32 // the last pivot that reached this node
	hash    int32 // equal for variables with equal neighbours

	previous, next int32 // in the list of its degree; next also chains the variables of one hash
	follower, last int32 // the chain of the rows merged into a variable, and its end
}

// A quotient is the graph that is left after some eliminations.
type quotient struct {
	nodes     []node
	byDegree  []int32 // the first variable of each degree
	byHash    []int32
	least     int32 // no variable has a lower degree
	remaining int32 // rows not yet in the order
	order     []int32
	members   []int32 // scratch
	mark      []int   // scratch for comparing neighbours
	stamp     int
}

// minimumDegree returns an order of elimination with little fill, by the method of Amestoy, Davis and Duff,
// "An approximate minimum degree ordering algorithm" (1996). It leaves the graph unchanged.
func minimumDegree(ctx context.Context, g graph) ([]int32, error) {
	q, crowded := newQuotient(g)
	for step := 0; q.remaining > 0; step++ {
		if step%pollEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for q.byDegree[q.least] == none {
			q.least++
		}
		pivot := q.byDegree[q.least]
		q.unlist(pivot)
		q.emit(pivot)
		q.gather(pivot)
		q.measureElements(pivot)
		q.prune(pivot)
		q.mergeTwins()
		q.finish(pivot)
	}
	return append(q.order, crowded...), nil
}

// newQuotient leaves out the crowded rows, which would make every step slow, and which belong last in any case.
func newQuotient(g graph) (q *quotient, crowded []int32) {
	const room = 4 // for a variable's elements, before it needs storage of its own
	n := g.size()
	q = &quotient{
		nodes:    make([]node, n),
		byDegree: slices.Repeat([]int32{none}, n+1),
		byHash:   slices.Repeat([]int32{none}, n),
		order:    make([]int32, 0, n),
		mark:     make([]int, n),
	}
	own, elements := graph{g.start, slices.Clone(g.index)}, make([]int32, room*n)
	limit := max(minCrowded, int(crowdedFactor*math.Sqrt(float64(n))))
	for i := range int32(n) {
		if len(g.neighbours(i)) > limit {
			crowded = append(crowded, i)
			continue
		}
		q.nodes[i] = node{variables: own.neighbours(i), elements: elements[room*i:][:0:room],
			weight: 1, seen: none, follower: none, last: i}
		q.remaining++
	}
	for i := range int32(n) {
		if v := &q.nodes[i]; v.weight > 0 {
			for _, j := range v.variables {
				v.degree += q.nodes[j].weight
			}
			q.list(i)
		}
	}
	return q, crowded
}

func (q *quotient) list(i int32) {
	v := &q.nodes[i]
	v.previous, v.next = none, q.byDegree[v.degree]
	if v.next != none {
		q.nodes[v.next].previous = i
	}
	q.byDegree[v.degree] = i
	q.least = min(q.least, v.degree)
}

func (q *quotient) unlist(i int32) {
	v := &q.nodes[i]
	if v.next != none {
		q.nodes[v.next].previous = v.previous
	}
	if v.previous != none {
		q.nodes[v.previous].next = v.next
	} else {
		q.byDegree[v.degree] = v.next
	}
}

// emit puts a variable's rows in the order.
func (q *quotient) emit(i int32) {
	q.remaining -= q.nodes[i].weight
	q.nodes[i].weight = 0
	for ; i != none; i = q.nodes[i].follower {
		q.order = append(q.order, i)
	}
}

// gather collects the pivot's neighbours as the members of a new element, which absorbs the pivot's own elements.
func (q *quotient) gather(pivot int32) {
	q.members = q.members[:0]
	take := func(variables []int32) {
		for _, i := range variables {
			if v := &q.nodes[i]; v.weight > 0 && v.seen != pivot {
				v.seen = pivot
				q.unlist(i)
				q.members = append(q.members, i)
			}
		}
	}
	take(q.nodes[pivot].variables)
	for _, e := range q.nodes[pivot].elements {
		take(q.nodes[e].variables)
		q.nodes[e].size, q.nodes[e].variables = 0, nil
	}
}

// measureElements finds how much of each element that meets the new one lies outside it.
func (q *quotient) measureElements(pivot int32) {
	for _, i := range q.members {
		weight := q.nodes[i].weight
		for _, e := range q.nodes[i].elements {
			element := &q.nodes[e]
			if element.seen != pivot {
				element.seen, element.outside = pivot, element.size
			}
			element.outside -= weight
		}
	}
}

// prune drops from each member what the new element covers, and bounds the member's degree outside that element.
// A member with nothing outside is eliminated with the pivot, as it causes no more fill.
func (q *quotient) prune(pivot int32) {
	for _, i := range q.members {
		v := &q.nodes[i]
		degree, hash := 0, 0
		elements, variables := v.elements[:0], v.variables[:0]
		for _, e := range v.elements {
			if element := &q.nodes[e]; element.outside > 0 {
				elements, degree, hash = append(elements, e), degree+int(element.outside), hash+int(e)
			} else {
				element.size, element.variables = 0, nil
			}
		}
		for _, j := range v.variables {
			if other := &q.nodes[j]; other.weight > 0 && other.seen != pivot {
				variables, degree, hash = append(variables, j), degree+int(other.weight), hash+int(j)
			}
		}
		if degree == 0 {
			q.emit(i)
			continue
		}
		v.elements, v.variables = append(elements, pivot), variables
		v.degree, v.hash = int32(min(int(v.degree), degree)), int32(uint(hash)%uint(len(q.byHash)))
		v.next, q.byHash[v.hash] = q.byHash[v.hash], i
	}
}

// mergeTwins makes one variable of the members that have the same neighbours.
func (q *quotient) mergeTwins() {
	for _, member := range q.members {
		hash := q.nodes[member].hash
		for i := q.byHash[hash]; i != none; i = q.nodes[i].next {
			v := &q.nodes[i]
			for j := v.next; j != none && v.weight > 0; j = q.nodes[j].next {
				if twin := &q.nodes[j]; twin.weight > 0 && q.same(v.elements, twin.elements) && q.same(v.variables, twin.variables) {
					v.weight, twin.weight = v.weight+twin.weight, 0
					q.nodes[v.last].follower, v.last = j, twin.last
				}
			}
		}
		q.byHash[hash] = none
	}
}

// same reports whether two lists hold the same nodes.
func (q *quotient) same(a, b []int32) bool {
	if len(a) != len(b) {
		return false
	}
	q.stamp++
	for _, i := range a {
		q.mark[i] = q.stamp
	}
	return !slices.ContainsFunc(b, func(i int32) bool { return q.mark[i] != q.stamp })
}

// finish stores the new element, and lists its members under their new degrees.
func (q *quotient) finish(pivot int32) {
	element := &q.nodes[pivot]
	element.variables = element.variables[:0]
	for _, i := range q.members {
		if weight := q.nodes[i].weight; weight > 0 {
			element.variables, element.size = append(element.variables, i), element.size+weight
		}
	}
	for _, i := range element.variables {
		v := &q.nodes[i]
		v.degree = min(v.degree+element.size, q.remaining) - v.weight
		q.list(i)
	}
}
