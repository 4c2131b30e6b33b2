package labels

import (
	"math"
	"slices"
)

// quickPasses are tried in turn. Each keeps, at every node, that many of the cheapest arcs out and in, and drops
// a label that has that many rivals.
var quickPasses = [...]struct{ degree, rivals int }{{6, 1}, {16, 30}}

// guess looks for elementary paths with passes that keep few labels, and so prove nothing.
func (f *Finder) guess(s *search) (found []Path, err error) {
	for i, q := range quickPasses {
		level := f.middle
		if i == 0 {
			level = math.Inf(1) // with so few labels, two halves would seldom fit
		} else {
			f.seed(s)
		}
		if err = s.halves(s.cheapLinks(q.degree), pass{binding: f.binding, rivals: q.rivals}, level); err != nil {
			return found, err
		}
		paths, err := s.sides[0].join(level)
		if err != nil {
			return found, err
		}
		found = append(found, slices.DeleteFunc(paths, func(p Path) bool { return !s.graph.Fits(p.Arcs) })...)
		if i == 0 && s.useful(found) >= enoughPaths {
			return found, nil
		}
	}
	f.guessed = s.work
	return found, nil
}

// cheapLinks lists the open links that are among the cheapest out of their tail or into their head,
// and all those at the two ends of the graph.
func (s *search) cheapLinks(degree int) []link {
	g, prices := s.graph, s.duals.arcs
	// Each node has the lowest prices out of it, in order, and then those into it.
	lowest := filled(nil, 2*g.Nodes*degree, math.Inf(1))
	row := func(v int32, in int) []float64 { return lowest[(2*int(v)+in)*degree:][:degree] }
	inner := func(arc *Arc) bool { return arc.Tail != g.Source && arc.Head != g.Sink }
	for _, l := range s.open {
		if arc := &g.Arcs[l.arc]; inner(arc) {
			insert(row(arc.Tail, 0), prices[l.arc])
			insert(row(arc.Head, 1), prices[l.arc])
		}
	}
	s.sparse = s.sparse[:0]
	for _, l := range s.open {
		arc, price := &g.Arcs[l.arc], prices[l.arc]
		if !inner(arc) || price <= row(arc.Tail, 0)[degree-1] || price <= row(arc.Head, 1)[degree-1] {
			s.sparse = append(s.sparse, l)
		}
	}
	return s.sparse
}

// insert puts x into an ordered list, from which the largest then drops out.
func insert(list []float64, x float64) {
	i := len(list) - 1
	if x >= list[i] {
		return
	}
	for ; i > 0 && list[i-1] > x; i-- {
		list[i] = list[i-1]
	}
	list[i] = x
}
