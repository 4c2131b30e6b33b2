package comb

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

// leastTour is the least left side of any tour, by Held and Karp's dynamic program.
func leastTour(n int, table *Table) int {
	const unreached = math.MaxInt32
	least, to := unreached, slices.Repeat([]int{unreached}, n<<n) // by the set visited and the last node
	to[n] = 0
	for at, sum := range to {
		set, last := at/n, node(at%n)
		if sum < unreached && set == 1<<n-1 {
			least = min(least, sum+table.Coefficient(last, 0))
		}
		for next := 0; next < n && sum < unreached; next++ {
			if i := (set|1<<next)*n + next; set&(1<<next) == 0 {
				to[i] = min(to[i], sum+table.Coefficient(last, node(next)))
			}
		}
	}
	return least
}

// The points have paths of 1s, so that parts hold several nodes and a tour can visit them more than once.
func TestLocalCutsAreViolatedAndHoldForEveryTour(t *testing.T) {
	const n = 12
	found, table := 0, NewTable(n)
	for seed := range uint64(25) {
		support := blend(rand.New(rand.NewPCG(seed, 2)), n, 6+2*int(seed%3))
		for _, q := range NewFinder(n).FindLocal(t.Context(), support, 2) {
			found++
			table.Load(q)
			sum := 0.0
			for _, e := range support {
				sum += e.Weight * float64(table.Coefficient(e.A, e.B))
			}
			if least := float64(leastTour(n, table)); sum >= q.Bound() || least != q.Bound() {
				t.Errorf("seed %d: %v has the bound %v; the point has %v, and the best tour %v", seed, q, q.Bound(), sum, least)
			}
			checkMoats(t, n, q, table)
		}
	}
	if found < 10 {
		t.Errorf("only %d cuts were found", found)
	}
}

// checkMoats requires each coefficient to lie between 0 and the widths that its edge crosses.
func checkMoats(t *testing.T, n int, q Inequality, table *Table) {
	t.Helper()
	for u := range node(n) {
		for v := range u {
			crossed := 0
			for set, width := range q.Moats() {
				if slices.Contains(set, u) != slices.Contains(set, v) {
					crossed += width
				}
			}
			if c := table.Coefficient(u, v); c < 0 || c > crossed {
				t.Fatalf("%v gives edge %d-%d the coefficient %d, and its moats %d", q, u, v, c, crossed)
			}
		}
	}
}

func FuzzUnmarshal(f *testing.F) {
	const n = 9
	for _, q := range []Inequality{
		Subtour(n, []node{2, 5}),
		DominoParity{[]node{0, 1}, []Domino{{{0}, {2, 3}}, {{1}, {3}}, {{4}, {8}}}},
		newLocal([][]node{{1, 4}, {0}, {7}}, []chord{{u: 0, v: 1, weight: 2}, {u: 2, v: 1, weight: 1}}, 3),
	} {
		data := Marshal(q)
		if got, err := Unmarshal(data, n); err != nil || !reflect.DeepEqual(got, q) {
			f.Fatalf("%v came back as %v, with %v", q, got, err)
		}
		for length := range data {
			if _, err := Unmarshal(data[:length], n); err == nil {
				f.Fatalf("%v was read from its first %d bytes", q, length)
			}
		}
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if q, err := Unmarshal(data, n); err == nil {
			table := NewTable(n)
			table.Load(q)
			for u := range node(n) {
				if table.Coefficient(u, 0) != table.Coefficient(0, u) {
					t.Fatalf("%v is not symmetric", q)
				}
			}
		}
	})
}
