package labels

import (
	"cmp"
	"errors"
	"math"
	"slices"
)

var (
	// errTooLarge ends a pass that would take too much memory, or more work than its budget.
	errTooLarge = errors.New("too many labels")

	// errRunaway ends a pass in which a label has more steps than there are nodes. The memory has grown by then.
	errRunaway = errors.New("a path keeps cycling")
)

// A stretch is the part of the first resource that a sweep covers: the levels above from, up to and including to.
// A guided sweep keeps only the labels that the other side can complete below the target.
type stretch struct {
	from, to float64
	guided   bool
}

// sweep extends the side's labels into the stretch, and settles the new ones bucket by bucket.
func (s *side) sweep(span stretch) error {
	for _, front := range s.fronts {
		for i := range front {
			s.extend(&front[i], span)
		}
	}
	span.from = math.Inf(-1)
	nodes := s.graph.Nodes
	for k := range s.buckets {
		// A short step stays in its bucket.
		for again := true; again; {
			again = false
			for v := range nodes {
				if s.queue.heads[k*nodes+v] == 0 {
					continue
				}
				again = true
				if err := s.settle(k, int32(v), span); err != nil {
					return err
				}
			}
		}
	}
	s.tabulate()
	return nil
}

// extend queues the steps from a label that end in the stretch.
func (s *side) extend(e *entry, span stretch) {
	v := s.labels[e.id].node
	visited, nodes, base := s.nodesOf(e.id), s.graph.Nodes, s.first[v]
	steps := s.stepsFrom(v)
	s.work += int64(len(steps))
	for i := range steps {
		st := &steps[i]
		level := later(e.levels[0]+st.use[0], st.opens)
		if e.levels[0] > st.latest || level > span.to || level <= span.from || st.head == s.end || has(visited, st.head) {
			continue
		}
		if span.guided && !s.completes(e, st) {
			continue
		}
		s.queue.push(s.bucket(level)*nodes+int(st.head), candidate{e.id, base + int32(i)})
	}
}

// settle makes labels of the candidates of one bucket and node that nothing dominates, and extends them.
func (s *side) settle(k int, v int32, span stretch) error {
	if err := s.interrupted(); err != nil {
		return err
	}
	if len(s.labels) > maxLabels || len(s.queue.chunks) > maxChunks {
		return errTooLarge
	}
	s.candidates = s.queue.drain(k*s.graph.Nodes+int(v), s.candidates[:0])
	s.work += int64(candidateWork * len(s.candidates))
	memory, front := fold(s.memory.row(v)), s.fronts[v]

	// Most candidates lose to an older label, and need not be sorted.
	base := len(s.labels)
	fresh := s.fresh[:0]
	for _, c := range s.candidates {
		if s.grow(c.parent, &s.steps[c.step]) {
			if e := s.entry(int32(len(s.labels) - 1)); !s.dominated(front, &e, memory) {
				fresh = append(fresh, e)
				continue
			}
		}
		s.drop()
	}
	s.fresh = fresh
	slices.SortFunc(fresh, func(a, b entry) int {
		if a.price != b.price {
			return cmp.Compare(a.price, b.price)
		}
		return cmp.Or(cmp.Compare(a.levels[0], b.levels[0]), cmp.Compare(a.id, b.id))
	})
	kept := fresh[:0]
	for i := range fresh {
		if !s.dominated(kept, &fresh[i], memory) {
			kept = append(kept, fresh[i])
		}
	}
	s.squeeze(base, kept)
	s.fronts[v] = merge(front, kept)
	for i := range kept {
		if int(s.labels[kept[i].id].depth) > s.graph.Nodes {
			s.rememberCycles(s.path(kept[i].id))
			return errRunaway
		}
		s.extend(&kept[i], span)
	}
	return nil
}

// squeeze drops the labels from base on that are not among kept, and renumbers those that are.
func (s *side) squeeze(base int, kept []entry) {
	owners := zeroed(s.owners, len(s.labels)-base)
	s.owners = owners
	for i := range kept {
		owners[int(kept[i].id)-base] = &kept[i]
	}
	to := base
	for i, e := range owners {
		if e == nil {
			continue
		}
		if from := base + i; from != to {
			s.labels[to], e.id = s.labels[from], int32(to)
			copy(s.levelsOf(e.id), s.levelsOf(int32(from)))
			copy(s.sets[to*s.setWords:], s.sets[from*s.setWords:][:s.setWords])
		}
		to++
	}
	s.labels, s.levels, s.sets = s.labels[:to], s.levels[:to*s.resources], s.sets[:to*s.setWords]
}

// merge adds fresh to front. Both are in order of price.
func merge(front, fresh []entry) []entry {
	old := len(front)
	front = append(front, fresh...)
	for i := len(fresh) - 1; i >= 0; i-- {
		stay := old
		for stay > 0 && front[stay-1].price > fresh[i].price {
			stay--
		}
		copy(front[stay+i+1:], front[stay:old])
		front[stay+i], old = fresh[i], stay
	}
	return front
}

// tabulate fills in the completion bounds that the other side reads.
func (s *side) tabulate() {
	s.least = filled(s.least, s.graph.Nodes*s.buckets, math.Inf(1))
	s.cheapest = zeroed(s.cheapest, s.graph.Nodes*s.buckets)
	for v, front := range s.fronts {
		covered := s.buckets
		for i := range front {
			for k := s.bucket(front[i].levels[0]); covered > k; covered-- {
				s.least[v*s.buckets+covered-1] = front[i].price
				s.cheapest[v*s.buckets+covered-1] = int32(i)
			}
		}
	}
}

// path lists the arcs of a label in the graph's own direction.
func (s *side) path(id int32) []int32 {
	arcs := s.trace(nil, id)
	if s.direction == 0 {
		slices.Reverse(arcs)
	}
	return arcs
}
