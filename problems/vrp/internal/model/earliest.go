package model

import (
	"math"
	"slices"
)

// Earliest is Dijkstra's algorithm with waiting, on a complete graph, in O(n²) time. It starts at the source's ready time.
// A node reached after its due time leads nowhere.
func Earliest(source int32, ready, due []float64, travel func(u, v int32) float64) []float64 {
	times, done := slices.Repeat([]float64{math.Inf(1)}, len(ready)), make([]bool, len(ready))
	times[source] = ready[source]
	for u := source; u >= 0; {
		done[u] = true
		next := int32(-1)
		for v := range int32(len(times)) {
			if done[v] {
				continue
			}
			times[v] = min(times[v], max(times[u]+travel(u, v), ready[v]))
			if times[v] <= due[v] && (next < 0 || times[v] < times[next]) {
				next = v
			}
		}
		u = next
	}
	return times
}
