package primal

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/colgen/colgen/master/mip/internal/milp"
)

// The share of the integer variables that a neighbourhood fixes starts at firstShare. It falls by shareStep when the
// search there finishes in vain, and rises when that runs out of work (Hendel, "Adaptive large neighborhood search", 2022).
const (
	firstShare = 0.7
	shareStep  = 0.2 // of what is left free
	leastShare = 0.2
)

// A neighbourhood fixes many of the integer variables, and searches the rest as a problem of its own.
type neighbourhood struct {
	// fix narrows the box, by fixing at least so many variables if it can.
	fix      func(s *Scene, box milp.Box, count int)
	improves bool // it needs a solution
	share    float64
}

func (n *neighbourhood) suits(s *Scene) bool { return !n.improves || s.Search.Best() != nil }

func (n *neighbourhood) run(ctx context.Context, s *Scene, end int64) {
	box, cutoff := s.Root.Clone(), s.Search.Cutoff()
	n.fix(s, box, int(n.share*float64(len(s.unfixed(box)))))
	finished := s.Search.SolveWithin(ctx, box, end-s.Meter.Work)
	switch {
	case s.Search.Cutoff() < cutoff:
	case finished:
		n.share = max(leastShare, n.share-shareStep*(1-n.share))
	default:
		n.share += shareStep * (1 - n.share)
	}
}

// unfixed lists the integer variables that have a choice in the box, in a random order.
func (s *Scene) unfixed(box milp.Box) []int32 {
	list := slices.DeleteFunc(slices.Clone(s.integers), box.Fixed)
	s.random.Shuffle(len(list), func(a, b int) { list[a], list[b] = list[b], list[a] })
	return list
}

func fixAt(box milp.Box, j int32, value float64) {
	value = box.Clamp(j, math.Round(value))
	box.Lower[j], box.Upper[j] = value, value
}

// byRelaxation is RENS (Berthold, 2014): each variable may only be rounded up or down from its value in the relaxation.
func byRelaxation(s *Scene, box milp.Box, count int) {
	unfixed := s.unfixed(box)
	for _, j := range unfixed[:len(unfixed)-released(len(unfixed), count)] {
		box.Lower[j] = box.Clamp(j, math.Floor(s.X[j]+milp.Integrality))
		box.Upper[j] = box.Clamp(j, math.Ceil(s.X[j]-milp.Integrality))
	}
}

// released is the number of variables that are left free whatever their values: none at first, and more as the
// neighbourhood turns out to be too small.
func released(unfixed, count int) int { return max(0, int(firstShare*float64(unfixed))-count) }

// byAgreement is RINS (Danna, Rothberg and Le Pape, 2005): it fixes the variables on which the relaxation and the best
// solution agree, and others at random if those are too few.
func byAgreement(s *Scene, box milp.Box, count int) {
	best, unfixed := s.Search.Best(), s.unfixed(box)
	var others []int32
	for _, j := range unfixed[released(len(unfixed), count):] {
		if math.Abs(best[j]-s.X[j]) > milp.Integrality {
			others = append(others, j)
			continue
		}
		fixAt(box, j, best[j])
		count--
	}
	for _, j := range others[:min(len(others), max(count, 0))] {
		fixAt(box, j, best[j])
	}
}

// byConnection frees variables that are near each other in the matrix, and fixes the rest as in the best solution.
// From a variable on which that differs from the relaxation, it spreads through the shortest rows first, so that it
// tends to free a few whole periods, machines or vehicles.
func byConnection(s *Scene, box milp.Box, count int) {
	best, unfixed := s.Search.Best(), s.unfixed(box)
	reached, visited := make([]bool, len(best)), make([]bool, len(s.Problem.Rows))
	var waiting [32][]int32 // rows, by the logarithm of their length
	left := len(unfixed) - count
	reach := func(j int32) {
		if reached[j] || box.Fixed(j) {
			return
		}
		reached[j] = true
		if s.Problem.Integer[j] {
			left--
		}
		for _, e := range s.columns.At(j) {
			if !visited[e.Index] {
				class := bits.Len(uint(len(s.Problem.Rows[e.Index].Terms)))
				visited[e.Index], waiting[class] = true, append(waiting[class], e.Index)
			}
		}
	}
	seeds := slices.DeleteFunc(slices.Clone(unfixed), func(j int32) bool { return math.Abs(best[j]-s.X[j]) <= milp.Integrality })
	for left > 0 {
		class := slices.IndexFunc(waiting[:], func(rows []int32) bool { return len(rows) > 0 })
		if class >= 0 {
			for _, t := range s.Problem.Rows[waiting[class][0]].Terms {
				reach(t.Index)
			}
			waiting[class] = waiting[class][1:]
		} else if len(seeds) > 0 {
			reach(seeds[0])
			seeds = seeds[1:]
		} else {
			break
		}
	}
	for _, j := range unfixed {
		if !reached[j] {
			fixAt(box, j, best[j])
		}
	}
	s.Meter.Add(3 * s.Problem.Size())
}
