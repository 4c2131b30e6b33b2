package recourse

import "github.com/colgen/colgen/master"

const (
	// maxBasisBytes is the memory that the last bases of a family's scenarios may take. Beyond it, none is kept.
	maxBasisBytes = 1 << 30

	// factorPivots is about what it costs to factorise a basis and price it, in pivots.
	factorPivots = 8

	// fade is the weight that a mean gives to its past, so that it follows about the last four solves.
	fade = 0.75
)

// starts chooses the basis from which a scenario is solved: its own last one, or that of the scenario before it, which
// is factorised already. The first is better once the master's point moves little, and the second while it moves
// far, or where the scenarios are much alike. So each is taken while it has cost fewer pivots.
type starts struct {
	last           []master.Basis // by member; nil if they are not kept
	own, neighbour float64        // the mean pivots of late
}

// choose returns the basis to start from, or an empty one for the solver's. The first member of a round always takes
// its own, which keeps that mean up to date.
func (s *starts) choose(member int, shared *bunch) master.Basis {
	switch {
	case s.last == nil || member > 0 && s.neighbour < s.own+factorPivots:
		return master.Basis{}
	case shared != nil:
		return shared.basis
	}
	return s.last[member]
}

// record takes note of a solve from the start that choose gave.
func (s *starts) record(member int, start master.Basis, solution *master.Solution) {
	if s.last == nil {
		return
	}
	pivots := float64(solution.Pivots)
	switch {
	case member == 0 && isEmpty(start): // a cold start says nothing about either
	case member == 0:
		s.own = pivots // it is a new point
	case isEmpty(start):
		s.neighbour = fade*s.neighbour + (1-fade)*pivots
	default:
		s.own = fade*s.own + (1-fade)*pivots
	}
	copyBasis(&s.last[member], solution.Basis)
}
