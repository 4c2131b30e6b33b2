package improve

import "math"

// noise is the rounding error that a chain's gain may carry, relative to the largest sum along it.
// A smaller gain is none, or the search might go round in circles.
const noise = 1e-13

// A move removes the edges t1-t2, t3-t4 and t5-t6, and adds t2-t3, t4-t5 and t6-t1 (Lin and Kernighan, 1973).
type move struct {
	kind           moveKind
	t3, t4, t5, t6 int32
	gain           float64 // before the edge t6-t1 is paid for
}

type moveKind int8

// The kinds differ in the order in which the tour meets the nodes.
const (
	noMove   moveKind = iota
	twoOpt            // t1 t2 … t4 t3, and t6 is t4
	twoTwice          // t1 t2 … t4 t3, and then another 2-opt move
	turnBoth          // t1 t2 … t6 t5 … t3 t4: two stretches are reversed where they stand
	swap              // t1 t2 … t5 t6 … t3 t4: two stretches change places, as in Or-opt
)

// improveAt tries a chain from each edge of a node, and returns the gain.
func (s *Search) improveAt(t1 int32) float64 {
	s.queued[t1] = false
	for side := range 2 {
		v := &s.nodes[t1]
		if gain := s.chain(t1, v.link[side], v.cost[side]); gain > 0 {
			return gain
		}
	}
	return 0
}

// chain removes the edge t1-t2 and makes the most promising moves, each removing the edge that closed the one
// before, until the tour is shorter. It returns the gain, or leaves the tour as it was.
func (s *Search) chain(t1, t2 int32, gain float64) float64 {
	mark, peak := len(s.undo), math.Abs(gain)
	s.added = s.added[:0]
	for depth := 1; ; depth++ {
		m, closed := s.bestMove(t1, t2, gain, peak)
		if closed > 0 {
			s.make(t1, t2, m)
			s.wake(mark)
			return closed
		}
		if m.kind == noMove || depth == s.depth {
			s.rewind(mark)
			return 0
		}
		s.make(t1, t2, m)
		s.added = append(s.added, [2]int32{t2, m.t3}, [2]int32{m.t4, m.t5})
		t2, gain, peak = m.t6, m.gain, max(peak, m.gain)
	}
}

// bestMove returns the first move that shortens the tour, with its gain; or else the move to go on from, with 0.
func (s *Search) bestMove(t1, t2 int32, g0, peak float64) (best move, closed float64) {
	way, v2 := s.way(t1, t2), &s.nodes[t2]
	p2 := s.position(v2)
	for _, c3 := range s.near(t2) {
		t3, g1 := c3.node, g0-c3.cost
		if g1 <= 0 {
			break
		}
		if t3 == v2.link[0] || t3 == v2.link[1] {
			continue
		}
		v3 := &s.nodes[t3]
		span, on := s.steps(p2, s.position(v3), way), s.side(v3, way)
		for _, side := range [2]int32{on ^ 1, on} {
			t4, g2 := v3.link[side&1], g1+v3.cost[side&1]
			if math.IsInf(g2, -1) {
				continue
			}
			valid := side != on // whether closing at t4 gives a tour
			if valid {
				if gain := g2 - s.cost(t4, t1); gain > 0 && gain > noise*max(peak, g1, g2) {
					return move{kind: twoOpt, t3: t3, t4: t4}, gain
				}
			}
			v4 := &s.nodes[t4]
			for _, c5 := range s.near(t4) {
				t5, g3 := c5.node, g2-c5.cost
				if g3 <= 0 {
					break
				}
				if t5 == v4.link[0] || t5 == v4.link[1] || t5 == t1 {
					continue
				}
				v5 := &s.nodes[t5]
				inside := s.steps(p2, s.position(v5), way) < span
				if !valid && !inside {
					continue
				}
				kind, last, out := twoTwice, twoTwice, s.side(v5, way)
				switch {
				case !valid && t5 == t2:
					kind, last = swap, swap
				case !valid:
					kind, last, out = turnBoth, swap, out^1
				case !inside:
					out ^= 1
				}
				for ; kind <= last; kind, out = kind+1, out^1 {
					t6, g4 := v5.link[out&1], g3+v5.cost[out&1]
					if !s.mayGain(t6, g4) {
						continue
					}
					if gain := g4 - s.cost(t6, t1); gain > 0 && gain > noise*max(peak, g1, g2, g3, g4) {
						return move{kind, t3, t4, t5, t6, g4}, gain
					}
					if (best.kind == noMove || g4 > best.gain) && t6 != t2 && !s.wasAdded(t5, t6) && !s.wasAdded(t3, t4) {
						best = move{kind, t3, t4, t5, t6, g4}
					}
				}
			}
		}
	}
	return best, 0
}

// mayGain reports whether a gain pays for a node's cheapest candidate.
func (s *Search) mayGain(a int32, gain float64) bool {
	first := s.first[a]
	return first < s.first[a+1] && gain > s.candidates[first].cost
}

func (s *Search) wasAdded(a, b int32) bool {
	for _, e := range s.added {
		if e == [2]int32{a, b} || e == [2]int32{b, a} {
			return true
		}
	}
	return false
}

func (s *Search) make(t1, t2 int32, m move) {
	switch m.kind {
	case twoOpt:
		s.exchange(t1, t2, m.t4, m.t3)
	case twoTwice:
		s.exchange(t1, t2, m.t4, m.t3)
		s.exchange(t1, m.t4, m.t6, m.t5)
	case turnBoth:
		s.exchange(t1, t2, m.t6, m.t5)
		s.exchange(t2, m.t5, m.t3, m.t4)
	case swap:
		s.exchange(t1, t2, m.t3, m.t4)
		s.exchange(t1, m.t3, m.t6, m.t5)
		s.exchange(m.t3, m.t5, t2, m.t4)
	}
}
