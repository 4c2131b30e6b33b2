package space

import "github.com/colgen/colgen/problems/internal/metric"

// mostTabulated is the most cities whose costs are listed: 18 MB, filled in about a tenth of a second.
const mostTabulated = 1500

// Tabulate lists the costs of a small map on a sphere, where each takes several trigonometric functions.
// It is for a search that will ask for many of them again and again. The costs and the tree stay as they are.
func (s *Space) Tabulate() {
	if s.N > mostTabulated || s.metric != metric.Geo && s.metric != metric.GreatCircle {
		return
	}
	rows := make([][]float64, s.N)
	for i := range rows {
		rows[i] = make([]float64, s.N)
		for j := range i {
			rows[i][j] = s.Cost(int32(i), int32(j))
			rows[j][i] = rows[i][j]
		}
	}
	s.rows = rows
}
