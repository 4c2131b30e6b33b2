package labels

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
)

// A rigour says what the labels of a forward pass remember.
type rigour bool

const (
	heuristic rigour = false // all their nodes, but dominance does not compare those
	exact     rigour = true  // what the Memory says
)

// A partial is a label of the forward search.
type partial struct {
	price       float64
	parent, arc int32 // -1 for the empty path
	node, depth int32
	dominated   bool
}

// An ending is a whole path: a label and a last arc.
type ending struct {
	price      float64
	label, arc int32
}

// A workspace holds a forward search.
type workspace struct {
	*Forward
	ctx      context.Context
	request  Request
	memory   *Memory
	duals    duals
	monotone bool
	rigour   rigour

	stops     []bool  // for each node, whether paths go no further
	firstSink []int32 // for each node, its first place in the request's Sinks, or -1
	nextSink  []int32 // for each such place, the next with the same node

	labels              []partial
	levels              []float64 // Resources for each label
	sets                []uint64  // for each label, the nodes that it remembers and then the rules with an odd count
	nodeWords, setWords int
	fronts              [][]int32 // for each node, its labels that are not dominated
	open                heap
	endings             [][]ending // for each block
	limits              []float64  // for each block, the price from which a path is of no use
	worst               float64    // the highest of the limits

	work, checked int64
	inspection    int // the number of labels at which a pass next looks for cycles
}

func (w *workspace) load(ctx context.Context, f *Forward, r Request, memory *Memory) {
	w.ctx, w.Forward, w.request, w.memory = ctx, f, r, memory
	w.monotone = f.Monotone(r.Prices)
	w.duals.load(&f.Graph, r.Prices)
	w.stops = zeroed(w.stops, f.Nodes)
	w.stops[r.Source] = true
	w.firstSink, w.nextSink = filled(w.firstSink, f.Nodes, -1), zeroed(w.nextSink, len(r.Sinks))
	for i, v := range r.Sinks {
		w.nextSink[i], w.firstSink[v] = w.firstSink[v], int32(i)
		w.stops[v] = w.stops[v] || r.OneBlock
	}
	w.work, w.checked, w.inspection = 0, 0, firstInspection
}

// release returns the workspace to the pool, without what belongs to the call.
func (w *workspace) release() {
	w.ctx, w.Forward, w.request, w.memory, w.duals.arcs = nil, nil, Request{}, nil, nil
	workspaces.Put(w)
}

func emptied[T any](lists [][]T, n int) [][]T {
	lists = slices.Grow(lists[:0], n)[:n]
	for i := range lists {
		lists[i] = lists[i][:0]
	}
	return lists
}

// begin leaves only the empty path.
func (w *workspace) begin(r rigour) {
	w.rigour, w.nodeWords = r, w.memory.nodes.words
	if r == heuristic {
		w.nodeWords = (w.Nodes + 63) / 64
	} else if w.monotone {
		w.nodeWords = 0
	}
	w.setWords = w.nodeWords + w.duals.kept.words
	w.fronts, w.endings = emptied(w.fronts, w.Nodes), emptied(w.endings, len(w.request.Targets))
	w.limits, w.worst = append(w.limits[:0], w.request.Targets...), math.Inf(1)
	w.labels = append(w.labels[:0], partial{parent: -1, arc: -1, node: w.request.Source})
	w.sets, w.open = zeroed(w.sets, w.setWords), w.open[:0]
	var fits bool
	w.levels, fits = w.start(w.levels[:0], w.request.Source)
	if fits && len(w.limits) > 0 {
		w.open.push(ranked{})
		w.worst = slices.Max(w.limits)
	}
}

// label extends labels until none is left: in the order of their prices if those are monotone, and otherwise in that
// of the first resource.
func (w *workspace) label(r rigour) error {
	w.begin(r)
	for len(w.open) > 0 {
		id := w.open.pop().id
		l := w.labels[id]
		if w.monotone && l.price >= w.worst {
			break
		}
		if l.dominated {
			continue
		}
		if err := w.supervise(id); err != nil {
			return err
		}
		for _, arc := range w.byEnds[w.first[l.node]:w.first[l.node+1]] {
			if err := w.extend(id, arc); err != nil {
				return err
			}
		}
	}
	return nil
}

// supervise ends a pass that is told to stop, has grown too large, or spends its labels on cycles.
func (w *workspace) supervise(id int32) error {
	if w.work-w.checked >= 1<<16 || id == 0 {
		w.checked = w.work
		if err := w.ctx.Err(); err != nil {
			return err
		}
	}
	if len(w.labels) > maxLabels || len(w.levels)+len(w.sets) > maxLabelWords {
		return errTooLarge
	}
	if w.rigour == heuristic || w.monotone {
		return nil
	}
	cyclic := int(w.labels[id].depth) > w.Nodes && w.memory.learn(&w.Graph, w.path(id))
	if len(w.labels) >= w.inspection {
		w.inspection *= 2
		for newest := len(w.labels) - cyclesPerPass; newest < len(w.labels); newest++ {
			cyclic = w.memory.learn(&w.Graph, w.path(int32(newest))) || cyclic
		}
	}
	if cyclic {
		return errRunaway
	}
	return nil
}

func (w *workspace) levelsOf(id int32) []float64 { return w.levels[int(id)*w.Resources:][:w.Resources] }
func (w *workspace) nodesOf(id int32) []uint64   { return w.sets[int(id)*w.setWords:][:w.nodeWords] }
func (w *workspace) oddOf(id int32) []uint64 {
	return w.sets[int(id)*w.setWords:][w.nodeWords:w.setWords]
}

// extend takes a label along an arc: to the end of a path, to a new label, or to both.
func (w *workspace) extend(parent, arc int32) error {
	from, head := w.labels[parent], w.Arcs[arc].Head
	price := from.price + w.duals.arcs[arc]
	w.work++
	loop := head == from.node && parent != 0
	if loop || math.IsInf(price, 1) || w.monotone && price >= w.worst || w.nodeWords > 0 && has(w.nodesOf(parent), head) {
		return nil
	}
	id := int32(len(w.labels))
	w.levels = append(w.levels[:int(id)*w.Resources], w.levelsOf(parent)...)
	cost, fits := w.step(arc, w.levelsOf(id))
	if !fits {
		return nil
	}
	if math.IsNaN(cost) || math.IsInf(cost, 0) {
		return errors.New("the graph's Extend returned a cost that is not finite")
	}
	price += w.request.Weight * cost
	for sink := w.firstSink[head]; sink >= 0; sink = w.nextSink[sink] {
		w.end(sink, ending{price, parent, arc})
	}
	if w.stops[head] {
		return nil
	}
	w.sets = append(w.sets[:int(id)*w.setWords], w.sets[int(parent)*w.setWords:][:w.setWords]...)
	if nodes := w.nodesOf(id); len(nodes) > 0 {
		add(nodes, head)
		for i := 0; w.rigour == exact && i < len(nodes); i++ {
			nodes[i] &= w.memory.nodes.row(head)[i]
		}
	}
	price += w.duals.visit(w.oddOf(id), arc, head)
	w.labels = append(w.labels, partial{price: price, parent: parent, arc: arc, node: head, depth: from.depth + 1})
	w.admit(id)
	return nil
}

// admit keeps the last label unless another dominates it, and drops those that it dominates.
func (w *workspace) admit(id int32) {
	l := w.labels[id]
	front := w.fronts[l.node]
	w.work += int64(len(front))
	if slices.ContainsFunc(front, func(rival int32) bool { return w.dominates(rival, id) }) {
		w.labels = w.labels[:id]
		return
	}
	front = slices.DeleteFunc(front, func(rival int32) bool {
		w.labels[rival].dominated = w.dominates(id, rival)
		return w.labels[rival].dominated
	})
	w.fronts[l.node] = append(front, id)
	key := w.levelsOf(id)[0]
	if w.monotone {
		key = l.price
	}
	w.open.push(ranked{key, id})
}

// dominates reports whether label a does as well as b on every way on.
func (w *workspace) dominates(a, b int32) bool {
	lead := w.labels[b].price - w.labels[a].price
	if lead < 0 {
		return false
	}
	if w.rigour == exact && !subset(w.nodesOf(a), w.nodesOf(b)) || w.duals.dominancePenalty(w.oddOf(a), w.oddOf(b)) > lead {
		return false
	}
	ours, theirs := w.levelsOf(a), w.levelsOf(b)
	if w.Dominates != nil {
		return w.Dominates(int(w.labels[a].node), ours, theirs)
	}
	for r, level := range ours {
		if level > theirs[r] {
			return false
		}
	}
	return true
}

// end records a path to a sink, if it is among the cheapest of its block.
func (w *workspace) end(sink int32, e ending) {
	block, keep := sink, maxPaths
	if w.request.OneBlock {
		block = 0
	}
	if w.monotone || !w.request.OneBlock {
		keep = 1
	}
	if !(e.price < w.limits[block]) {
		return
	}
	endings := w.endings[block]
	at, _ := slices.BinarySearchFunc(endings, e, func(old, e ending) int { return cmp.Or(cmp.Compare(old.price, e.price), -1) })
	endings = slices.Insert(endings, at, e)
	if len(endings) >= keep {
		endings = endings[:keep]
		wasWorst := w.limits[block] == w.worst
		w.limits[block] = endings[keep-1].price
		if wasWorst {
			w.worst = slices.Max(w.limits)
		}
	}
	w.endings[block] = endings
}

// collect puts the elementary paths of a pass in found, with the bounds if it was exact. It reports whether a path is
// clearly below its target, and whether a block's cheapest has a cycle, from which the memory then learns.
func (w *workspace) collect(found []Found) (useful, cyclic bool) {
	for block, endings := range w.endings {
		f, target := &found[block], w.request.Targets[block]
		f.Paths = nil
		for i, e := range endings {
			arcs := append(w.path(e.label), e.arc)
			if w.elementary(arcs) {
				f.Paths = append(f.Paths, Path{Arcs: arcs, Price: e.price})
				useful = useful || e.price < target-w.duals.margin
			} else if i == 0 || cyclic && i < cyclesPerPass {
				cyclic = w.memory.learn(&w.Graph, arcs)
			}
		}
		if w.rigour == exact {
			f.Bound = target
			if len(endings) > 0 {
				f.Bound = endings[0].price
			}
		}
	}
	return useful, cyclic
}

func (w *workspace) path(id int32) []int32 {
	arcs := make([]int32, w.labels[id].depth, w.labels[id].depth+1)
	for l := &w.labels[id]; l.parent >= 0; l = &w.labels[l.parent] {
		arcs[l.depth-1] = l.arc
	}
	return arcs
}
