package cutstock

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/colgen/colgen/pricing"
)

// recall takes a plan, a proof and the first patterns from an earlier solution, as far as they fit this job.
func (s *solver) recall(ctx context.Context, earlier *Solution) {
	items := make(map[float64]int, len(s.lengths))
	for item, length := range s.lengths {
		items[length] = item
	}
	for _, p := range earlier.Patterns {
		pattern := s.fitted(p, items)
		if len(pattern.Elements) > 0 && p.Rolls > 0 && strings.EqualFold(p.Material, s.material) {
			s.recalled = append(s.recalled, pricing.Use{Column: pattern, Times: min(p.Rolls, s.mostRolls(s.bestCost), s.pieces())})
		}
	}
	s.offer(s.round(s.recalled))

	worth := slices.Clone(s.proof.prices)
	for _, d := range earlier.Duals {
		item, ok := items[d.Length]
		if ok && d.Worth >= 0 && d.Worth <= s.mostDual() && strings.EqualFold(d.Material, s.material) {
			worth[item] = d.Worth
		}
	}
	if p, err := s.prove(ctx, worth); err == nil {
		s.accept(p)
	}
}

// fitted is the pattern's pieces, longest first, as far as they are still ordered and the roll holds them.
func (j *job) fitted(p Pattern, items map[float64]int) pricing.Column {
	counts := map[int]int64{}
	for _, piece := range p.Pieces {
		if item, ok := items[piece.Length]; ok {
			counts[item] = piece.Quantity
		}
	}
	pattern, room := pricing.Column{}, j.capacity
	for _, item := range slices.Sorted(maps.Keys(counts)) {
		if n := min(counts[item], j.demands[item], room/j.weights[item]); n > 0 {
			pattern.Add(pricing.Element(item), float64(n))
			room -= n * j.weights[item]
		}
	}
	return pattern
}
