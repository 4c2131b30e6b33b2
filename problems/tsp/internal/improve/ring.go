package improve

import "math"

// A ring is a tour that can reverse a stretch in O(√n) time. Its nodes stand in an array that is cut into segments,
// each of which can be turned and moved whole. A reversal cuts the segments at its two ends, and once there are too
// many the array is laid out afresh.
type ring struct {
	nodes    []node
	slots    []int32 // the node in each place of the array
	spare    []int32
	segments []segment
	size     int32 // of a fresh segment
	crowded  int   // the number of segments at which the array is laid out afresh
}

type node struct {
	cost          [2]float64 // of the two edges; -Inf for a fixed one, so that no move gains by removing it
	link          [2]int32   // the neighbours on the higher and on the lower side of the array
	segment, slot int32
}

type segment struct {
	lo, hi     int32 // the slots from lo up to, but without, hi
	start      int32 // the position in the tour of the first node met
	turned     int32 // 1 if the tour runs from high slots to low
	next, prev int32
}

// load makes the ring visit the nodes in that order.
func (r *ring) load(order []int32, cost func(a, b int32) float64) {
	n := len(order)
	if len(r.nodes) != n {
		r.nodes, r.slots, r.spare = make([]node, n), make([]int32, n), make([]int32, n)
		r.size = int32(2*math.Sqrt(float64(n))) + 1
		r.crowded = 4*n/int(r.size) + 16
	}
	copy(r.slots, order)
	a := order[n-1]
	for _, b := range order {
		c := cost(a, b)
		r.nodes[a].link[0], r.nodes[a].cost[0] = b, c
		r.nodes[b].link[1], r.nodes[b].cost[1] = a, c
		a = b
	}
	r.divide()
}

// divide cuts the array, which holds the tour in order, into fresh segments.
func (r *ring) divide() {
	n := int32(len(r.slots))
	count := (n + r.size - 1) / r.size
	r.segments = r.segments[:0]
	for s := range count {
		lo, hi := s*r.size, min(n, (s+1)*r.size)
		r.segments = append(r.segments, segment{lo: lo, hi: hi, start: lo, next: (s + 1) % count, prev: (s + count - 1) % count})
		for slot := lo; slot < hi; slot++ {
			v := &r.nodes[r.slots[slot]]
			v.segment, v.slot = s, slot
		}
	}
}

func (r *ring) layOut() {
	order, id := r.spare[:0], int32(0)
	for range r.segments {
		s := &r.segments[id]
		if s.turned == 0 {
			order = append(order, r.slots[s.lo:s.hi]...)
		} else {
			for slot := s.hi - 1; slot >= s.lo; slot-- {
				order = append(order, r.slots[slot])
				r.nodes[r.slots[slot]].turn()
			}
		}
		id = s.next
	}
	r.slots, r.spare = order, r.slots
	r.divide()
}

func (v *node) turn() {
	v.link[0], v.link[1] = v.link[1], v.link[0]
	v.cost[0], v.cost[1] = v.cost[1], v.cost[0]
}

// side is the index of the link that leads on from v: forwards if way is 0, and backwards if it is 1.
func (r *ring) side(v *node, way int32) int32 { return (r.segments[v.segment].turned ^ way) & 1 }

func (r *ring) next(a int32) int32 {
	v := &r.nodes[a]
	return v.link[r.side(v, 0)]
}

// way is the direction in which b follows its neighbour a.
func (r *ring) way(a, b int32) int32 {
	if r.next(a) == b {
		return 0
	}
	return 1
}

// position is v's place in the tour, plus n if its segment has wrapped around.
func (r *ring) position(v *node) int32 {
	s := &r.segments[v.segment]
	if s.turned == 0 {
		return s.start + v.slot - s.lo
	}
	return s.start + s.hi - 1 - v.slot
}

// steps counts the edges from position p to position q, going that way.
func (r *ring) steps(p, q, way int32) int32 {
	d := q - p
	if way != 0 {
		d = -d
	}
	return r.wrap(d)
}

// wrap brings a position into the range from 0 to n-1.
func (r *ring) wrap(p int32) int32 {
	n := int32(len(r.slots))
	for p < 0 {
		p += n
	}
	for p >= n {
		p -= n
	}
	return p
}

// A flip replaces the edges ab and cd, met in the order a, b, c, d, by ac and bd at the given costs.
type flip struct {
	a, b, c, d int32
	ac, bd     float64
}

// apply makes a flip, in which b is not c and a is not d, and returns the one that undoes it.
func (r *ring) apply(f flip) flip {
	a, b, c, d := f.a, f.b, f.c, f.d
	if r.next(a) != b {
		a, b, c, d = d, c, b, a
	}
	length := r.steps(r.position(&r.nodes[b]), r.position(&r.nodes[c]), 0) + 1
	if n := int32(len(r.slots)); 2*length > n {
		b, c, length = d, a, n-length
	}
	r.reverse(b, c, length)
	undo := flip{a: f.a, b: f.c, c: f.b, d: f.d}
	undo.ac = r.nodes[f.a].relink(f.b, f.c, f.ac)
	undo.bd = r.nodes[f.d].relink(f.c, f.b, f.bd)
	r.nodes[f.b].relink(f.a, f.d, f.bd)
	r.nodes[f.c].relink(f.d, f.a, f.ac)
	if len(r.segments) >= r.crowded {
		r.layOut()
	}
	return undo
}

// relink replaces a neighbour, and returns the cost of the edge that goes.
func (v *node) relink(from, to int32, cost float64) float64 {
	side := v.sideOf(from)
	old := v.cost[side]
	v.link[side], v.cost[side] = to, cost
	return old
}

func (v *node) sideOf(neighbour int32) int {
	if v.link[0] == neighbour {
		return 0
	}
	return 1
}

// reverse turns the stretch that runs forwards from b to c. The links at its ends are left to the caller.
func (r *ring) reverse(b, c, length int32) {
	first, last := &r.nodes[b], &r.nodes[c]
	if lo, hi := min(first.slot, last.slot), max(first.slot, last.slot); first.segment == last.segment && hi-lo+1 == length {
		r.reverseSlots(lo, hi)
		return
	}
	r.cutBefore(b)
	r.cutBefore(r.next(c))
	head, tail := first.segment, last.segment
	before, after := r.segments[head].prev, r.segments[tail].next
	end, n := r.wrap(r.segments[head].start+length), int32(len(r.slots))
	for id := head; id != after; {
		s := &r.segments[id]
		if end -= s.hi - s.lo; end < 0 {
			end += n
		}
		id = s.next
		s.start, s.turned, s.next, s.prev = end, s.turned^1, s.prev, s.next
	}
	r.segments[before].next, r.segments[tail].prev = tail, before
	r.segments[after].prev, r.segments[head].next = head, after
}

func (r *ring) reverseSlots(lo, hi int32) {
	for ; lo < hi; lo, hi = lo+1, hi-1 {
		a, b := r.slots[lo], r.slots[hi]
		r.slots[lo], r.slots[hi] = b, a
		u, v := &r.nodes[a], &r.nodes[b]
		u.slot, v.slot = hi, lo
		u.turn()
		v.turn()
	}
	if lo == hi {
		r.nodes[r.slots[lo]].turn()
	}
}

// cutBefore makes a node the first of its segment. The smaller part gets a new segment.
func (r *ring) cutBefore(a int32) {
	id := r.nodes[a].segment
	front := r.segments[id]
	back, cut := front, r.nodes[a].slot+front.turned
	if front.turned == 0 {
		front.hi, back.lo = cut, cut
	} else {
		front.lo, back.hi = cut, cut
	}
	if front.lo == front.hi {
		return
	}
	back.start = r.wrap(front.start + front.hi - front.lo)
	fresh := int32(len(r.segments))
	if front.hi-front.lo < back.hi-back.lo {
		front.next, back.prev = id, fresh
		r.segments[id] = back
		r.segments = append(r.segments, front)
		r.segments[front.prev].next = fresh
	} else {
		front.next, back.prev = fresh, id
		r.segments[id] = front
		r.segments = append(r.segments, back)
		r.segments[back.next].prev = fresh
	}
	for _, v := range r.slots[r.segments[fresh].lo:r.segments[fresh].hi] {
		r.nodes[v].segment = fresh
	}
}
