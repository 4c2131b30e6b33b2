package milp

import "math"

// A Sum adds up sparse vectors. Clearing it takes time in proportion to what it holds.
type Sum struct {
	terms []Term
	sizes []float64 // of what was added to each term
	place []int32   // of each variable in terms, counted from 1
}

// Add adds a term.
func (s *Sum) Add(j int32, coef float64) {
	if int(j) >= len(s.place) {
		s.place = append(s.place, make([]int32, int(j)+1-len(s.place))...)
	}
	at := s.place[j]
	if at == 0 {
		s.terms, s.sizes = append(s.terms, Term{Index: j, Value: coef}), append(s.sizes, math.Abs(coef))
		s.place[j] = int32(len(s.terms))
		return
	}
	s.terms[at-1].Value += coef
	s.sizes[at-1] += math.Abs(coef)
}

// AddAll adds a multiple of the terms.
func (s *Sum) AddAll(factor float64, terms []Term) {
	for _, t := range terms {
		s.Add(t.Index, factor*t.Value)
	}
}

// cancelled is the share of its summands below which a coefficient is taken for zero. It allows for weights that
// come from a solve with the basis.
const cancelled = 100 * Rounding

// AppendTo appends the terms that have not cancelled.
func (s *Sum) AppendTo(list []Term) []Term {
	for k, t := range s.terms {
		if math.Abs(t.Value) > cancelled*s.sizes[k] {
			list = append(list, t)
		}
	}
	return list
}

// Clear makes the sum zero.
func (s *Sum) Clear() {
	for _, t := range s.terms {
		s.place[t.Index] = 0
	}
	s.terms, s.sizes = s.terms[:0], s.sizes[:0]
}

// Direction is a hash that terms share with their multiples, in any order, unless rounding is unkind.
func Direction(terms []Term) uint64 {
	lead := Term{Index: math.MaxInt32}
	for _, t := range terms {
		if t.Index < lead.Index {
			lead = t
		}
	}
	var hash uint64
	for _, t := range terms {
		h := (uint64(t.Index)<<32 | uint64(math.Float32bits(float32(t.Value/lead.Value)))) * 0x9e3779b97f4a7c15
		hash += (h ^ h>>29) * 0xbf58476d1ce4e5b9
	}
	return hash
}
