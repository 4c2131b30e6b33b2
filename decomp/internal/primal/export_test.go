package primal

// Heuristics lists those of the schedule, and says of each whether it needs a solution to start from.
func (s *Schedule) Heuristics() (all []Heuristic, improves []bool) {
	for _, e := range s.entries {
		all, improves = append(all, e.heuristic), append(improves, e.before == 0)
	}
	return all, improves
}
