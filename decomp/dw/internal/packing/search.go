package packing

import (
	"cmp"
	"math"
	"slices"

	"github.com/colgen/colgen/master"
)

// A Pair says that two items are chosen both or neither if Together is set, and else not both.
type Pair struct {
	A, B     master.Var
	Together bool
}

// A Query asks for the cheapest points of a block.
type Query struct {
	// Prices has an entry for each variable. That of a variable with no upper bound must not be negative.
	Prices []float64
	Pairs  []Pair

	// Cutoff is the price that a point must be below, Points the most that are wanted, and Work the limit of the search.
	Cutoff float64
	Points int
	Work   int64
}

// An Answer holds points, the cheapest first, and a price that none is below.
type Answer struct {
	Points [][]float64
	Bound  float64
	Exact  bool // the search has finished
	Work   int64
}

// IsItem reports whether a variable may be in a Pair.
func (b *Block) IsItem(j master.Var) bool {
	_, found := slices.BinarySearch(b.items, j)
	return found
}

type search struct {
	*load
	query  Query
	best   []point // the cheapest first
	lists  []*item // a stack of the candidates at each depth
	visits int
	work   int64
}

type point struct {
	values []float64
	price  float64
}

// Solve searches the block.
func (b *Block) Solve(q Query) Answer {
	l, fits := b.newLoad(q.Prices)
	if !fits {
		return Answer{Bound: math.Inf(1), Exact: true}
	}
	s := &search{load: l, query: q}
	items := s.gainers()
	s.house(items)
	answer := Answer{Bound: s.bound(items)}
	s.extend(items)
	answer.Exact, answer.Work = s.work <= q.Work, s.work
	if answer.Exact {
		answer.Bound = max(answer.Bound, s.cutoff())
	}
	for _, p := range s.best {
		answer.Points = append(answer.Points, p.values)
	}
	return answer
}

// gainers lists the items of negative price, with those that go together joined.
func (s *search) gainers() (items []*item) {
	of := make([]*item, len(s.prices))
	for _, j := range s.items {
		of[j] = &item{variables: []master.Var{j}, column: s.columns[j], gain: -s.prices[j]}
	}
	for _, p := range s.query.Pairs {
		a, b := of[p.A], of[p.B]
		switch {
		case !p.Together:
			a.rivals, b.rivals = append(a.rivals, p.B), append(b.rivals, p.A)
		case a != b:
			a.join(b)
			for _, j := range b.variables {
				of[j] = a
			}
		}
	}
	for _, j := range s.items {
		it := of[j]
		torn := slices.ContainsFunc(it.rivals, func(rival master.Var) bool { return of[rival] == it })
		if it.variables[0] == j && it.gain > 0 && !torn {
			items = append(items, it)
		}
	}
	return items
}

func (it *item) join(other *item) {
	it.variables, it.rivals = append(it.variables, other.variables...), append(it.rivals, other.rivals...)
	it.gain += other.gain
	entries := slices.Concat(it.column, other.column)
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(a.row, b.row) })
	it.column = entries[:0]
	for _, e := range entries {
		last := len(it.column) - 1
		if last >= 0 && it.column[last].row == e.row {
			it.column[last].weight += e.weight
		} else {
			it.column = append(it.column, e)
		}
	}
}

// cutoff is the price below which a point would be the cheapest so far.
func (s *search) cutoff() float64 {
	if len(s.best) == 0 {
		return s.query.Cutoff
	}
	return s.best[0].price
}

// extend searches the points that add some of the candidates to the chosen items.
func (s *search) extend(candidates []*item) {
	s.record()
	start := len(s.lists)
	s.keepViable(candidates)
	viable := s.lists[start:]
	for k, it := range viable {
		if s.work > s.query.Work || s.bound(viable[k:]) >= s.cutoff() {
			break
		}
		m, _ := s.add(it)
		s.setValues(it, 1)
		s.extend(viable[k+1:])
		s.setValues(it, 0)
		s.remove(it, m)
	}
	s.lists = s.lists[:start]
}

// keepViable pushes the candidates that fit, and whose relief costs less than all of them together could make up for.
func (s *search) keepViable(candidates []*item) {
	if s.bound(candidates) >= s.cutoff() {
		return
	}
	most := s.mostGain(candidates, false)
	for _, it := range candidates {
		s.work += int64(10 + 4*len(it.column))
		m, fits := s.add(it)
		surcharge := s.price + it.gain - m.price
		s.remove(it, m)
		opposed := slices.ContainsFunc(it.rivals, func(j master.Var) bool { return s.values[j] == 1 })
		if fits && !opposed && s.price+surcharge-most < s.cutoff() {
			s.lists = append(s.lists, it)
		}
	}
}

func (s *search) setValues(it *item, value float64) {
	for _, j := range it.variables {
		s.values[j] = value
	}
}

// record keeps the present point if it is among the cheapest.
func (s *search) record() {
	at := len(s.best)
	for at > 0 && s.price < s.best[at-1].price {
		at--
	}
	if s.price < s.query.Cutoff && at < s.query.Points {
		s.best = slices.Insert(s.best, at, point{slices.Clone(s.values), s.price})
		s.best = s.best[:min(len(s.best), s.query.Points)]
		s.work += int64(len(s.values))
	}
}
