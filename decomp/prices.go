package decomp

import (
	"math"
	"sort"

	"github.com/colgen/colgen/internal/parallel"
	"github.com/colgen/colgen/pricing"
)

// parallelColumns is the number of columns from which a pass over them pays for starting threads.
const parallelColumns = 20000

// duals lists the rows whose dual is not zero. Convexity rows are never among them: the blocks' limits are kept
// in the Lagrangian, so any duals on the other rows give a bound, whether or not they come from a vertex.
type duals []dual

type dual struct {
	row   *row
	value float64
}

// with appends a dual, unless it is zero or leans on a bound that the row does not have.
func (y duals) with(r *row, value float64) duals {
	if value > 0 && r.lower > -inf || value < 0 && r.upper < inf {
		return append(y, dual{r, value})
	}
	return y
}

// blend is share*a + (1-share)*b.
func blend(share float64, a, b duals) duals {
	for _, d := range a {
		d.row.scratch += share * d.value
	}
	for _, d := range b {
		d.row.scratch += (1 - share) * d.value
	}
	var y duals
	for _, part := range []duals{a, b} {
		for _, d := range part {
			y, d.row.scratch = y.with(d.row, d.row.scratch), 0
		}
	}
	return y
}

// prices are duals folded into the costs.
type prices struct {
	duals  duals
	weight float64 // on the costs; 0 in the search for feasibility

	elements []float64
	sizes    []float64 // the sum of the absolute terms of each price; kept only if there are plain variables
	rules    duals
	local    map[*block]duals // rows that hold within one block

	constant float64 // the offset, and the duals times the bounds that they lean on
	size     float64 // the sum of the absolute terms of constant
	largest  float64 // dual

	farkas bool
}

// pricesAt folds duals into the costs.
func (s *store) pricesAt(y duals) *prices { return s.fold(y, s.sign, s.offset) }

// farkasPrices folds duals into no costs at all.
func (s *store) farkasPrices(y duals) *prices {
	p := s.fold(y, 0, 0)
	p.farkas = true
	return p
}

func (s *store) fold(y duals, weight, offset float64) *prices {
	p := &prices{duals: y, weight: weight, constant: offset, elements: make([]float64, len(s.problem.Elements))}
	if weight != 0 {
		for e := range p.elements {
			p.elements[e] = weight * s.problem.Elements[e].Cost
		}
	}
	if len(s.plain) > 0 {
		p.sizes = make([]float64, len(p.elements))
		for e, price := range p.elements {
			p.sizes[e] = math.Abs(price)
		}
	}
	for _, d := range y {
		p.add(d)
	}
	return p
}

func (p *prices) add(d dual) {
	r := d.row
	bound := r.lower
	if d.value < 0 {
		bound = r.upper
	}
	p.constant += d.value * bound
	p.size += math.Abs(d.value * bound)
	p.largest = max(p.largest, math.Abs(d.value))
	if r.block != nil {
		if p.local == nil {
			p.local = map[*block]duals{}
		}
		p.local[r.block] = append(p.local[r.block], d)
		return
	}
	if r.rule != nil {
		p.rules = append(p.rules, d)
	}
	for _, t := range r.terms {
		p.elements[t.Element] -= d.value * t.Coef
	}
	if p.sizes != nil {
		for _, t := range r.terms {
			p.sizes[t.Element] += math.Abs(d.value * t.Coef)
		}
	}
}

// linear is a column's price, but for the rules.
func (p *prices) linear(c *column) float64 {
	price := p.weight*c.Cost + c.Dot(p.elements)
	if p.local != nil {
		for _, d := range p.local[c.block] {
			for _, t := range d.row.terms {
				price -= d.value * t.Coef * c.Amount(t.Element)
			}
		}
	}
	return price
}

// evaluate sets the price of each of the columns, which need not be known.
func (p *prices) evaluate(columns []*column) {
	for _, c := range columns {
		c.price = p.linear(c)
	}
	p.addRules(columns)
}

func (p *prices) addRules(columns []*column) {
	if len(p.rules) == 0 || len(columns) == 0 {
		return
	}
	batch, y := batchOf(columns), 0.0
	set := func(i int, coef float64) { columns[i].price -= y * coef }
	for _, d := range p.rules {
		y = d.value
		d.row.rule.Coefficients(batch, set)
	}
}

func batchOf(columns []*column) *pricing.Batch {
	list := make([]*pricing.Column, len(columns))
	for i, c := range columns {
		list[i] = &c.Column
	}
	return pricing.NewBatch(list)
}

// priceKnown prices every known column, and finds each block's target and cheapest column.
// Distinct blocks are left out: their target is zero, and the oracle finds their waiting columns again.
func (s *store) priceKnown(p *prices, threads int) {
	if len(p.rules) == 0 {
		s.eachBlock(threads, func(b *block) { b.priceLinear(p); b.aim() })
		return
	}
	s.eachBlock(threads, func(b *block) { b.priceLinear(p) })
	s.cacheRules(p.rules)
	for _, d := range p.rules {
		for _, c := range d.row.coefs {
			c.column.price -= d.value * c.value
		}
	}
	s.eachBlock(threads, (*block).aim)
}

// eachBlock calls do for every block, on several threads if there are many columns.
func (s *store) eachBlock(threads int, do func(b *block)) {
	if s.known < parallelColumns {
		threads = 1
	}
	const chunks = 64
	n := len(s.blocks)
	_ = parallel.For(threads, min(chunks, n), func(chunk int) error { // do cannot fail
		parts := min(chunks, n)
		for k := chunk * n / parts; k < (chunk+1)*n/parts; k++ {
			do(&s.blocks[k])
		}
		return nil
	})
}

func (b *block) priceLinear(p *prices) {
	if !b.Distinct {
		for _, c := range b.columns {
			c.price = p.linear(c)
		}
	}
}

// aim sets the target to the block's convexity dual, as the prices of its active columns imply it.
func (b *block) aim() {
	b.cheapest, b.target = nil, 0
	if b.Distinct {
		return
	}
	active := inf
	for _, c := range b.columns {
		if c.upper == 0 || c.Ray {
			continue
		}
		if b.cheapest == nil || c.price < b.cheapest.price {
			b.cheapest = c
		}
		if c.active {
			active = min(active, c.price)
		}
	}
	if b.target = active; b.min == 0 {
		b.target = min(active, 0)
	}
}

// cacheRules brings the coefficients of the rules up to date with the columns admitted since they were last priced.
func (s *store) cacheRules(rules duals) {
	batches := map[int]*pricing.Batch{}
	for _, d := range rules {
		r := d.row
		from := sort.Search(len(s.cached), func(i int) bool { return s.cached[i].serial > r.cachedTo })
		columns := s.cached[from:]
		if len(columns) == 0 {
			continue
		}
		if batches[from] == nil {
			batches[from] = batchOf(columns)
		}
		r.rule.Coefficients(batches[from], func(i int, coef float64) {
			r.coefs = append(r.coefs, coefficient{columns[i], coef})
		})
		r.cachedTo = s.serial
	}
}
