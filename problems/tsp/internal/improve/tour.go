package improve

import (
	"context"

	"github.com/colgen/colgen/problems/tsp/internal/space"
)

// Quick returns a tour within a few per cent of the best, in little more time than it takes to find the candidates.
// Even when ctx has ended there is a tour, though of very many cities a poor one. The space may be directed.
func Quick(ctx context.Context, sp *space.Space) []int32 {
	if sp.Late(ctx) {
		return hasty(sp)
	}
	if sp.Directed {
		return space.HalveTour(Quick(ctx, sp.Doubled()))
	}
	if spots := findSpots(sp); spots != nil {
		return spots.expand(Quick(ctx, spots.space))
	}
	near := sp.CandidatesInTime(ctx)
	if sp.Late(ctx) {
		return hasty(sp)
	}
	s := New(sp, near)
	s.depth = quickDepth
	if !s.build(ctx, nil) {
		return hasty(sp)
	}
	s.Descend(ctx)
	return s.Tour()
}

// Kicked improves a tour with chains of full depth and that many kicks. The space may be directed.
func Kicked(ctx context.Context, sp *space.Space, tour []int32, kicks int) []int32 {
	if sp.Directed {
		return space.HalveTour(Kicked(ctx, sp.Doubled(), space.DoubleTour(tour), kicks))
	}
	if spots := findSpots(sp); spots != nil {
		// Rounded costs can make it pay to visit a spot twice.
		if merged := spots.expand(Kicked(ctx, spots.space, spots.reduce(tour), kicks)); sp.Length(merged) < sp.Length(tour) {
			return merged
		}
		return tour
	}
	near := sp.NeighboursInTime(ctx, 2, 9) // clusters need a second way out in each direction
	if sp.Late(ctx) {
		return tour
	}
	s := New(sp, near)
	s.Load(tour)
	s.Descend(ctx)
	s.Kick(ctx, kicks)
	return s.Tour()
}

// spots is a space with one city for each place that has any. Cities on one spot would fill each other's lists of
// candidates, and hide the moves that matter.
type spots struct {
	space  *space.Space
	cities [][]int32 // on each spot
	spotOf []int32
}

// findSpots returns nil if no spot is crowded, or if fixed edges may keep the cities of one apart.
func findSpots(sp *space.Space) *spots {
	const crowd = 3
	if sp.Tree() == nil || len(sp.Fixed) > 0 || !sp.Crowded(crowd) {
		return nil
	}
	s, index := &spots{spotOf: make([]int32, sp.N)}, map[space.Vector]int32{}
	var firsts []int32
	for city := range int32(sp.N) {
		spot, known := index[sp.Point(city)]
		if !known {
			spot = int32(len(firsts))
			index[sp.Point(city)], firsts, s.cities = spot, append(firsts, city), append(s.cities, nil)
		}
		s.spotOf[city], s.cities[spot] = spot, append(s.cities[spot], city)
	}
	s.space = sp.Subset(firsts)
	return s
}

func (s *spots) reduce(tour []int32) []int32 {
	var order []int32
	for _, city := range tour {
		if spot := s.spotOf[city]; s.cities[spot][0] == city {
			order = append(order, spot)
		}
	}
	return order
}

func (s *spots) expand(order []int32) []int32 {
	tour := make([]int32, 0, len(s.spotOf))
	for _, spot := range order {
		tour = append(tour, s.cities[spot]...)
	}
	return tour
}
