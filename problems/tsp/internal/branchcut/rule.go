package branchcut

import (
	"github.com/colgen/colgen/pricing"
	"github.com/colgen/colgen/problems/tsp/internal/comb"
	"github.com/colgen/colgen/problems/tsp/internal/moat"
)

// A rule gives the edges outside the core half their coefficients in an inequality.
type rule struct {
	comb.Inequality
	network *network
	moats   []moat.Moat // once the oracle has asked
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

// moatsIn lists the inequality's moats as the pricer knows them.
func (r *rule) moatsIn(p pricer) []moat.Moat {
	if r.moats == nil {
		for set, width := range r.Moats() {
			r.moats = append(r.moats, moat.Moat{Set: p.setOf(set), Width: float64(width)})
		}
	}
	return r.moats
}

// MarshalBinary implements pricing.Rule.
func (r *rule) MarshalBinary() ([]byte, error) { return comb.Marshal(r.Inequality), nil }

// UnmarshalRule implements pricing.RuleOracle.
func (w *network) UnmarshalRule(data []byte) (pricing.Rule, error) {
	q, err := comb.Unmarshal(data, w.space.N)
	if err != nil {
		return nil, err
	}
	return &rule{Inequality: q, network: w}, nil
}
