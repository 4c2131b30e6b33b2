package graphs

import (
	"context"
	"math"
)

// A MaxFlow is a workspace for maximum flows and minimum cuts in one graph, by Dinic's blocking flows.
// It is not safe for concurrent use.
type MaxFlow struct {
	// Each arc has two halves, one at either end. Those at v are first[v] to first[v+1].
	first    []int32
	halves   []flowHalf
	forward  []int32 // each arc's half at its tail
	level    []int32 // residual distance from the source; -1 if not reached
	current  []int32 // each node's first half that this phase has not ruled out
	queue    []Node
	pathward []int32 // the halves from the source to where the search stands
}

type flowHalf struct {
	residual float64
	head     Node
	mate     int32
}

// NewMaxFlow makes a workspace for g.
func NewMaxFlow(g *Digraph) *MaxFlow {
	n := g.Nodes()
	f := &MaxFlow{
		first: make([]int32, n+1), halves: make([]flowHalf, 2*g.Arcs()), forward: make([]int32, g.Arcs()),
		level: make([]int32, n), current: make([]int32, n), queue: make([]Node, 0, n), pathward: make([]int32, 0, n),
	}
	for _, e := range g.ends {
		f.first[e.Tail+1]++
		f.first[e.Head+1]++
	}
	for v := range n {
		f.first[v+1] += f.first[v]
	}
	copy(f.current, f.first)
	for a, e := range g.ends {
		out := f.current[e.Tail]
		f.current[e.Tail]++
		back := f.current[e.Head]
		f.current[e.Head]++
		f.halves[out], f.halves[back] = flowHalf{head: e.Head, mate: back}, flowHalf{head: e.Tail, mate: out}
		f.forward[a] = out
	}
	return f
}

// Solve returns the value of a maximum flow from source to sink, which is +Inf if a path of unlimited arcs joins
// them or they are one node. Capacities must not be negative. It takes O(n²m) time at worst and does not allocate.
func (f *MaxFlow) Solve(source, sink Node, capacity []float64) float64 {
	return f.SolveUpTo(source, sink, capacity, math.Inf(1))
}

// SolveUpTo is Solve, but stops once the flow's value reaches limit: a separator needs only the cuts below its
// threshold. There is a minimum cut to read only if the result is less than limit.
func (f *MaxFlow) SolveUpTo(source, sink Node, capacity []float64, limit float64) float64 {
	return f.solve(context.Background(), source, sink, capacity, limit)
}

// solve leaves the flow short of its maximum if ctx ends.
func (f *MaxFlow) solve(ctx context.Context, source, sink Node, capacity []float64, limit float64) float64 {
	for a, out := range f.forward {
		h := &f.halves[out]
		h.residual, f.halves[h.mate].residual = capacity[a], 0
	}
	if source == sink {
		return math.Inf(1)
	}
	value := 0.0
	for value < limit && ctx.Err() == nil && f.layer(source, sink) {
		value = f.block(source, sink, value, limit)
	}
	return value
}

// Flow is the flow on an arc in the last solve.
func (f *MaxFlow) Flow(a Arc) float64 { return f.halves[f.halves[f.forward[a]].mate].residual }

// SourceSide reports whether v is on the source's side of the last solve's minimum cut.
// Of all minimum cuts, it is the one with the smallest such side.
func (f *MaxFlow) SourceSide(v Node) bool { return f.level[v] >= 0 }

// layer labels nodes with their residual distance from the source, and reports whether it reached the sink.
func (f *MaxFlow) layer(source, sink Node) bool {
	for v := range f.level {
		f.level[v] = -1
	}
	f.level[source], f.current[source] = 0, f.first[source]
	queue := append(f.queue[:0], source)
	for i := 0; i < len(queue); i++ {
		v := queue[i]
		for _, h := range f.halves[f.first[v]:f.first[v+1]] {
			if h.residual > 0 && f.level[h.head] < 0 {
				f.level[h.head], f.current[h.head] = f.level[v]+1, f.first[h.head]
				if h.head == sink {
					return true
				}
				queue = append(queue, h.head)
			}
		}
	}
	return false
}

// block augments along shortest residual paths until none is left, and returns the new value of the flow.
func (f *MaxFlow) block(source, sink Node, value, limit float64) float64 {
	path := f.pathward[:0]
	for {
		v := source
		if len(path) > 0 {
			v = f.halves[path[len(path)-1]].head
		}
		if v == sink {
			amount, narrowest := f.augment(path)
			if value += amount; value >= limit {
				return value
			}
			path = path[:narrowest]
			continue
		}
		i, end := f.current[v], f.first[v+1]
		for i < end && (f.halves[i].residual <= 0 || f.level[f.halves[i].head] != f.level[v]+1) {
			i++
		}
		f.current[v] = i
		switch {
		case i < end:
			path = append(path, i)
		case v == source:
			return value
		default:
			f.level[v] = -1
			path = path[:len(path)-1]
		}
	}
}

// augment fills the path. Its narrowest half is left at exactly zero, so rounding cannot make the method cycle.
func (f *MaxFlow) augment(path []int32) (amount float64, narrowest int) {
	amount = math.Inf(1)
	for k, i := range path {
		if r := f.halves[i].residual; r < amount {
			amount, narrowest = r, k
		}
	}
	if math.IsInf(amount, 1) {
		return amount, 0
	}
	for _, i := range path {
		h := &f.halves[i]
		h.residual -= amount
		f.halves[h.mate].residual += amount
	}
	return amount, narrowest
}
