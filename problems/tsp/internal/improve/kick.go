package improve

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// walkSteps is the length of the random walks that choose a kick's edges. Short walks give kicks that are mended
// quickly, but often in the same way as they were made.
const walkSteps = 25

// Kick disturbs the tour that many times with a local double bridge, mends it with chains, and keeps each outcome
// that is no longer than before (Martin, Otto and Felten, 1991). It stops early when ctx ends.
func (s *Search) Kick(ctx context.Context, times int) {
	n := int32(len(s.nodes))
	if n < 8 {
		return
	}
	for i := range times {
		if i%16 == 0 && ctx.Err() != nil {
			return
		}
		// A sweep through the nodes keeps the work in the cache.
		s.kicked = (s.kicked + 1 + s.random.Int32N(16)) % n
		s.undo = s.undo[:0]
		gain := s.doubleBridge(s.kicked)
		s.wake(0)
		for head := 0; head < len(s.queue); head++ {
			gain += s.improveAt(s.queue[head])
		}
		s.queue = s.queue[:0]
		if gain < 0 {
			s.rewind(0)
		}
	}
}

// doubleBridge cuts four edges near a node, turns the tour ABCD into ADCB, and returns the gain.
// It does nothing if it finds no four edges that are free to go.
func (s *Search) doubleBridge(from int32) float64 {
	var tails [4]int32
	found, gain := 0, 0.0
	for try := 0; found < len(tails); try++ {
		if try == 16 {
			return 0
		}
		from = s.walk(from)
		v := &s.nodes[from]
		if math.IsInf(v.cost[s.side(v, 0)], -1) {
			from = s.next(from)
			v = &s.nodes[from]
		}
		if cost := v.cost[s.side(v, 0)]; !math.IsInf(cost, -1) && !slices.Contains(tails[:found], from) {
			tails[found] = from
			found, gain = found+1, gain+cost
		}
	}
	slices.SortFunc(tails[:], func(a, b int32) int {
		return cmp.Compare(s.wrap(s.position(&s.nodes[a])), s.wrap(s.position(&s.nodes[b])))
	})
	a, b, c, d := tails[0], tails[1], tails[2], tails[3]
	a2, b2, c2, d2 := s.next(a), s.next(b), s.next(c), s.next(d)
	s.exchange(a, a2, d, d2)
	s.exchange(a, d, c2, c)
	s.exchange(d, c, b2, b)
	s.exchange(c, b, a2, d2)
	return gain - s.cost(a, c2) - s.cost(d, b2) - s.cost(c, a2) - s.cost(b, d2)
}

// walk takes random steps along candidates and tour edges.
func (s *Search) walk(a int32) int32 {
	for range walkSteps {
		near := s.near(a)
		if k := s.random.IntN(len(near) + 2); k < len(near) {
			a = near[k].node
		} else {
			a = s.nodes[a].link[k-len(near)]
		}
	}
	return a
}
