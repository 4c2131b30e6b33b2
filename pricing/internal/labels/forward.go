package labels

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"sync/atomic"
)

// A Forward finds paths by labelling from the source alone. Levels may fall, and the user may say how they change and
// compare. It holds no state, so searches may run at once. Call Prepare before anything else.
type Forward struct {
	Graph

	// Extend and Dominates are those of pricing.ResourceGraph, or nil.
	Extend    func(arc int, levels []float64) (cost float64, ok bool)
	Dominates func(node int, a, b []float64) bool

	falls bool // an arc gives some of a resource back
}

// Ends says where paths start and end. None passes through the source.
type Ends struct {
	Source int32
	Sinks  []int32

	// OneBlock puts all the sinks in one block, and lets no path pass through any. Otherwise each is a block.
	OneBlock bool
}

// Blocks is the number of blocks.
func (e Ends) Blocks() int {
	if e.OneBlock {
		return 1
	}
	return len(e.Sinks)
}

// Stops reports whether a path that arrives at v can go no further.
func (e Ends) Stops(v int32) bool { return v == e.Source || e.OneBlock && slices.Contains(e.Sinks, v) }

// A Request asks for the paths of each block that are below its target.
type Request struct {
	Ends
	Prices  Prices  // its Target is not read
	Weight  float64 // of the costs that Extend returns
	Targets []float64
	Quick   bool // a heuristic will do
}

// Found holds elementary paths of one block, from the cheapest up, and a price that none is below, which may be -Inf.
type Found struct {
	Paths []Path
	Bound float64
}

// A Memory is what the searches of one oracle have learnt: the nodes that labels must remember, so that cheap paths have
// no cycles. The zero value remembers nothing, and takes no room.
type Memory struct {
	nodes bitTable
	work  atomic.Int64
}

// Work counts the elementary operations of the last exact search.
func (m *Memory) Work() int64 { return m.work.Load() }

// learn makes the nodes on each cycle of the path remember its first node, and reports whether there was one.
func (m *Memory) learn(g *Graph, arcs []int32) (cyclic bool) {
	g.cycles(arcs, func(nodes []int32) {
		if m.nodes.words == 0 {
			m.nodes.reset(g.Nodes, g.Nodes)
		}
		for _, v := range nodes {
			add(m.nodes.row(v), nodes[0])
		}
		cyclic = true
	})
	return cyclic
}

// workspaces are lent for one call, so that thousands of oracles need only as many as there are threads.
var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// Prepare indexes the graph.
func (f *Forward) Prepare() {
	f.Index()
	f.falls = slices.ContainsFunc(f.Use, func(use float64) bool { return use < 0 })
}

// Monotone reports whether every step makes a path no cheaper and leaves it no more to use. No cycle then pays, and
// labels can be settled in the order of their prices, as in Dijkstra's algorithm.
func (f *Forward) Monotone(p Prices) bool {
	return f.Extend == nil && f.Dominates == nil && !f.falls && len(p.Rules) == 0 &&
		!slices.ContainsFunc(p.Arcs, func(price float64) bool { return price < 0 })
}

// Follow reports whether a path keeps within the windows, and adds up the costs that Extend gives it.
func (f *Forward) Follow(arcs []int32) (cost float64, fits bool) {
	if f.Extend == nil {
		return 0, f.Fits(arcs)
	}
	levels, fits := f.start(nil, f.Arcs[arcs[0]].Tail)
	for i := 0; fits && i < len(arcs); i++ {
		var step float64
		step, fits = f.step(arcs[i], levels)
		cost += step
	}
	return cost, fits
}

// start appends the levels of the empty path at v, and reports whether they are within its windows.
func (f *Forward) start(levels []float64, v int32) ([]float64, bool) {
	at := int(v) * f.Resources
	levels = append(levels, f.Lower[at:at+f.Resources]...)
	return levels, f.applyWindows(v, levels[len(levels)-f.Resources:])
}

// step carries the levels along an arc.
func (f *Forward) step(arc int32, levels []float64) (cost float64, fits bool) {
	if f.Extend != nil {
		cost, fits = f.Extend(int(arc), levels)
		return cost, fits && f.applyWindows(f.Arcs[arc].Head, levels)
	}
	for r, use := range f.Use[int(arc)*f.Resources:][:len(levels)] {
		levels[r] += use
	}
	return 0, f.applyWindows(f.Arcs[arc].Head, levels)
}

func (f *Forward) applyWindows(v int32, levels []float64) bool {
	at := int(v) * f.Resources
	for r := range levels {
		levels[r] = max(levels[r], f.Lower[at+r])
		if !(levels[r] <= f.Upper[at+r]) {
			return false
		}
	}
	return true
}

// Find answers a request. Unless the prices are monotone, it first tries a pass in which dominance ignores the nodes
// visited. The exact search then relaxes elementarity, and lets the memory grow until each block's cheapest path has no
// cycle (decremental state-space relaxation; Righini and Salani, 2008).
func (f *Forward) Find(ctx context.Context, r Request, memory *Memory) ([]Found, error) {
	w := workspaces.Get().(*workspace)
	defer w.release()
	w.load(ctx, f, r, memory)
	found := slices.Repeat([]Found{{Bound: math.Inf(-1)}}, r.Blocks())
	if !w.monotone {
		err := w.label(heuristic)
		if err != nil && !errors.Is(err, errTooLarge) {
			return nil, err
		}
		useful, _ := w.collect(found)
		if useful || r.Quick {
			return found, nil
		}
	}
	w.work, w.checked = 0, 0
	defer func() { memory.work.Store(w.work) }()
	for {
		err := w.label(exact)
		switch {
		case errors.Is(err, errRunaway):
			continue
		case errors.Is(err, errTooLarge):
			return found, nil
		case err != nil:
			return nil, err
		}
		if _, cyclic := w.collect(found); !cyclic {
			return found, nil
		}
	}
}
