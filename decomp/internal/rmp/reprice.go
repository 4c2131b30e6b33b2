package rmp

import (
	"slices"
	"sort"

	"github.com/colgen/colgen/internal/parallel"
	"github.com/colgen/colgen/pricing"
)

const (
	// parallelColumns is the number of columns from which a pass over them pays for starting threads.
	parallelColumns = 20000

	// chunks is the number of pieces of such a pass: enough that threads with uneven pieces end together.
	chunks = 64
)

// Reprice prices the known columns of every hull that are not banned, and finds its cheapest column and its convexity dual.
func (m *Master) Reprice(p *Prices, threads int) {
	if len(p.Rules) == 0 {
		m.eachHull(threads, func(b *Block) {
			b.priceLinear(p)
			b.findConvexityDual()
		})
		return
	}
	m.eachHull(threads, func(b *Block) { b.priceLinear(p) })
	m.rules.update(p.Rules)
	for _, d := range p.Rules {
		for _, entry := range d.Row.cached.entries {
			entry.column.Price -= d.Value * entry.value
		}
	}
	m.eachHull(threads, (*Block).findConvexityDual)
}

func (m *Master) eachHull(threads int, do func(b *Block)) {
	if m.known < parallelColumns {
		threads = 1
	}
	n := len(m.Hulls)
	parts := min(chunks, n)
	_ = parallel.For(threads, parts, func(part int) error { // do cannot fail
		for _, b := range m.Hulls[part*n/parts : (part+1)*n/parts] {
			do(b)
		}
		return nil
	})
}

func (b *Block) priceLinear(p *Prices) {
	for _, c := range b.Columns {
		if c.Upper > 0 {
			c.Price = p.Linear(&c.Def.Column, b.Def)
		}
	}
}

// findConvexityDual takes the price of the cheapest active column for the block's dual. That is the LP's own dual
// at an optimal vertex, and it means the same at any other duals of the linking rows.
func (b *Block) findConvexityDual() {
	b.Cheapest, b.ConvexityDual = nil, inf
	if b.Lower == 0 {
		b.ConvexityDual = 0
	}
	for _, c := range b.Columns {
		if c.Upper == 0 || c.Def.Ray {
			continue
		}
		if b.Cheapest == nil || c.Price < b.Cheapest.Price {
			b.Cheapest = c
		}
		if c.Active {
			b.ConvexityDual = min(b.ConvexityDual, c.Price)
		}
	}
}

// A ruleCache lets each rule see each column once, however often the two are priced.
type ruleCache struct {
	columns  []admitted // oldest first
	admitted int
}

type admitted struct {
	column *Column
	serial int
}

// ruleCoefficients are a rule's nonzero coefficients in the first upTo columns that were admitted.
type ruleCoefficients struct {
	entries []coefficient
	upTo    int
}

type coefficient struct {
	column *Column
	value  float64
}

func (r *ruleCache) add(c *Column) {
	r.admitted++
	r.columns = append(r.columns, admitted{c, r.admitted})
}

// update brings the coefficients of the rules up to date with the columns admitted since they were last priced.
func (r *ruleCache) update(rules Duals) {
	batches := map[int]*pricing.Batch{} // by their first column
	for _, d := range rules {
		cached := &d.Row.cached
		from := sort.Search(len(r.columns), func(i int) bool { return r.columns[i].serial > cached.upTo })
		fresh := r.columns[from:]
		if len(fresh) == 0 {
			continue
		}
		if batches[from] == nil {
			list := make([]*pricing.Column, len(fresh))
			for i, a := range fresh {
				list[i] = &a.column.Def.Column
			}
			batches[from] = pricing.NewBatch(list)
		}
		d.Row.Def.Rule.Coefficients(batches[from], func(i int, coef float64) {
			cached.entries = append(cached.entries, coefficient{fresh[i].column, coef})
		})
		cached.upTo = r.admitted
	}
}

// prune lets go of the columns that the master has dropped.
func (r *ruleCache) prune(rows []*Row) {
	r.columns = slices.DeleteFunc(r.columns, func(a admitted) bool { return a.column.dropped })
	for _, row := range rows {
		row.cached.entries = slices.DeleteFunc(row.cached.entries, func(c coefficient) bool { return c.column.dropped })
	}
}
