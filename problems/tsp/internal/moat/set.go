package moat

import "slices"

// A Span is the places from Span[0] up to, but not including, Span[1].
type Span = [2]int32

// A Set is a list of spans in increasing order, none empty and no two overlapping.
type Set []Span

// SetOf makes the set of some different places, which it sorts.
func SetOf[P ~int32](places []P) Set {
	slices.Sort(places)
	var s Set
	for _, p := range places {
		if last := len(s) - 1; last >= 0 && s[last][1] == int32(p) {
			s[last][1]++
		} else {
			s = append(s, Span{int32(p), int32(p) + 1})
		}
	}
	return s
}

// Valid reports whether s is well formed, and has some but not all of n places.
func (s Set) Valid(n int) bool {
	end := int32(0)
	for _, span := range s {
		if span[0] < end || span[1] <= span[0] {
			return false
		}
		end = span[1]
	}
	return len(s) > 0 && int(end) <= n && s.Size() < n
}

// Size is the number of places.
func (s Set) Size() int {
	size := 0
	for _, span := range s {
		size += int(span[1] - span[0])
	}
	return size
}

// Has reports whether s holds a place, in time logarithmic in the number of spans.
func (s Set) Has(place int32) bool {
	for len(s) > 1 {
		if half := len(s) / 2; s[half][0] <= place {
			s = s[half:]
		} else {
			s = s[:half]
		}
	}
	return len(s) > 0 && s[0][0] <= place && place < s[0][1]
}

// Places yields the places in order.
func (s Set) Places(yield func(int32) bool) {
	for _, span := range s {
		for p := span[0]; p < span[1]; p++ {
			if !yield(p) {
				return
			}
		}
	}
}

// Smaller is s or its complement among n places: the smaller, or the one without place 0 if they are as large.
func (s Set) Smaller(n int) Set {
	if size := s.Size(); 2*size < n || (2*size == n && s[0][0] > 0) {
		return s
	}
	rest, from := make(Set, 0, len(s)+1), int32(0)
	for _, span := range s {
		if span[0] > from {
			rest = append(rest, Span{from, span[0]})
		}
		from = span[1]
	}
	if int(from) < n {
		rest = append(rest, Span{from, int32(n)})
	}
	return rest
}
