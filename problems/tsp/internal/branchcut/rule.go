package branchcut

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/colgen/colgen/graphs"
	"github.com/colgen/colgen/pricing"
	"github.com/colgen/colgen/problems/tsp/internal/comb"
	"github.com/colgen/colgen/problems/tsp/internal/moat"
)

// A rule gives the edges outside the core half their coefficients in an inequality.
type rule struct {
	comb.Inequality
	network *network
	places  []moat.Set // of its sets, once the oracle has asked
}

// Coefficients implements pricing.Rule. It walks the batch or the inequality's cities, whichever are fewer.
func (r *rule) Coefficients(b *pricing.Batch, set func(column int, coef float64)) {
	if len(b.Columns) == 0 {
		return
	}
	table := r.network.tables.Get().(*comb.Table)
	defer r.network.tables.Put(table)
	cities := table.Load(r.Inequality)
	if len(b.Columns) <= 2*len(cities) {
		for i, c := range b.Columns {
			if coef := table.Coefficient(endsOf(c)); coef != 0 {
				set(i, float64(coef)/2)
			}
		}
		return
	}
	for _, city := range cities {
		for _, i := range b.Using(pricing.Element(city)) {
			u, v := endsOf(b.Columns[i])
			firstVisit := city == u || !table.Has(u)
			if coef := table.Coefficient(u, v); coef != 0 && firstVisit {
				set(int(i), float64(coef)/2)
			}
		}
	}
}

// placesIn lists the inequality's sets as the pricer knows them.
func (r *rule) placesIn(p pricer) []moat.Set {
	if r.places == nil {
		for set := range r.Sets {
			r.places = append(r.places, p.setOf(set))
		}
	}
	return r.places
}

// MarshalBinary gives the handle and the halves of the dominoes, each as its size and its cities, in varints.
func (r *rule) MarshalBinary() ([]byte, error) {
	var data []byte
	for set := range r.Sets {
		data = binary.AppendUvarint(data, uint64(len(set)))
		for _, city := range set {
			data = binary.AppendUvarint(data, uint64(city))
		}
	}
	return data, nil
}

var errRule = errors.New("the data is not a row of this instance's tours")

// UnmarshalRule implements pricing.RuleOracle.
func (w *network) UnmarshalRule(data []byte) (pricing.Rule, error) {
	var numbers []graphs.Node
	for len(data) > 0 {
		number, length := binary.Uvarint(data)
		if length <= 0 || number >= uint64(w.space.N) {
			return nil, errRule
		}
		numbers, data = append(numbers, graphs.Node(number)), data[length:]
	}
	var sets [][]graphs.Node
	for len(numbers) > 0 && int(numbers[0]) < len(numbers) {
		end := 1 + numbers[0]
		sets, numbers = append(sets, numbers[1:end]), numbers[end:]
	}
	if len(numbers) > 0 || len(sets)%2 == 0 || len(sets)/2 > comb.MaxDominoes {
		return nil, errRule
	}
	r := &rule{Inequality: comb.Inequality{Handle: sets[0]}, network: w}
	for halves := range slices.Chunk(sets[1:], 2) {
		r.Dominoes = append(r.Dominoes, comb.Domino(halves))
	}
	return r, nil
}
