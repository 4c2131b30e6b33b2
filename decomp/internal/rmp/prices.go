package rmp

import (
	"math"

	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/pricing"
)

// Duals lists the rows whose dual is not zero. Convexity rows are never among them: the blocks' limits are kept
// in the Lagrangian subproblem, so any duals on the other rows give a bound, whether or not they come from a vertex.
type Duals []Dual

// A Dual is a row and its dual value.
type Dual struct {
	Row   *Row
	Value float64
}

// With appends a dual, unless it is zero or has the sign of a bound that the row does not have.
func (y Duals) With(r *Row, value float64) Duals {
	if value > 0 && r.Lower > -inf || value < 0 && r.Upper < inf || value != 0 && r.Def.Cost != nil {
		return append(y, Dual{r, value})
	}
	return y
}

// Combine is α·a + β·b, projected on the signs that the rows allow.
func Combine(alpha float64, a Duals, beta float64, b Duals) Duals {
	for _, d := range a {
		d.Row.scratch += alpha * d.Value
	}
	for _, d := range b {
		d.Row.scratch += beta * d.Value
	}
	var y Duals
	for _, part := range []Duals{a, b} {
		for _, d := range part {
			y = y.With(d.Row, d.Row.scratch)
			d.Row.scratch = 0
		}
	}
	return y
}

// Prices are duals y folded into the costs: c - Aᵀy. They never change.
type Prices struct {
	Duals  Duals
	Farkas bool    // the costs are left out
	Weight float64 // on the costs

	Elements []float64
	Sizes    []float64             // the sum of the absolute terms of each price; kept only if there are plain variables
	Rules    Duals                 // the rows that are not linear in the elements
	Local    map[*pool.Block]Duals // the rows that hold within one block
	Groups   map[int]float64       // the price of one use of a block of each group

	Constant float64 // the offset, and each dual times its row's bound
	Size     float64 // the sum of the absolute terms of Constant
	Largest  float64 // dual
}

// PricesAt folds duals into the costs.
func (m *Master) PricesAt(y Duals) *Prices {
	return m.fold(&Prices{Duals: y, Weight: m.Pool.Form.Sign, Constant: m.Pool.Offset})
}

// FarkasPrices folds duals into no costs at all.
func (m *Master) FarkasPrices(y Duals) *Prices { return m.fold(&Prices{Duals: y, Farkas: true}) }

func (m *Master) fold(p *Prices) *Prices {
	elements := m.Pool.Problem.Elements
	p.Elements = make([]float64, len(elements))
	if p.Weight != 0 {
		for e := range elements {
			p.Elements[e] = p.Weight * elements[e].Cost
		}
	}
	if len(m.Plain) > 0 {
		p.Sizes = make([]float64, len(elements))
		for e, price := range p.Elements {
			p.Sizes[e] = math.Abs(price)
		}
	}
	for _, d := range p.Duals {
		p.add(d)
	}
	if !p.Farkas && len(m.Pool.Convex) > 0 {
		m.addConjugates(p)
	}
	return p
}

// addConjugates adds the least value of f(v) + y·v for each row with a convex cost f. It is taken where the slope is −y.
// At any other duals than a method's own that place is not known, and the prices prove nothing.
func (m *Master) addConjugates(p *Prices) {
	y := make([]float64, len(m.Rows))
	for _, d := range p.Duals {
		y[d.Row.Def.Index] = d.Value
	}
	for _, def := range m.Pool.Convex {
		load, dual := m.Rows[def.Index].Load, y[def.Index]
		cost, slope, _ := def.Cost.At(load)
		if slope != -dual {
			p.Constant = -inf
			return
		}
		p.Constant += cost + dual*load
		p.Size += math.Abs(cost) + math.Abs(dual*load)
	}
}

func (p *Prices) add(d Dual) {
	r, bound := d.Row.Def, d.Row.Lower
	if d.Value < 0 {
		bound = d.Row.Upper
	}
	if r.Cost != nil {
		bound = 0 // it has a conjugate instead
	}
	p.Constant += d.Value * bound
	p.Size += math.Abs(d.Value * bound)
	p.Largest = max(p.Largest, math.Abs(d.Value))
	if r.Uses {
		if p.Groups == nil {
			p.Groups = map[int]float64{}
		}
		p.Groups[r.Group] -= d.Value
	}
	if r.Block != nil {
		if p.Local == nil {
			p.Local = map[*pool.Block]Duals{}
		}
		p.Local[r.Block] = append(p.Local[r.Block], d)
		return
	}
	if r.Rule != nil {
		p.Rules = append(p.Rules, d)
	}
	for _, t := range r.Terms {
		p.Elements[t.Element] -= d.Value * t.Coef
	}
	if p.Sizes != nil {
		for _, t := range r.Terms {
			p.Sizes[t.Element] += math.Abs(d.Value * t.Coef)
		}
	}
}

// Linear is a column's price, but for the rules.
func (p *Prices) Linear(c *pricing.Column, owner *pool.Block) float64 {
	price := p.Weight*c.Cost + c.Dot(p.Elements)
	if p.Groups != nil && owner != nil && !c.Ray {
		price += p.Groups[owner.Group]
	}
	if p.Local != nil {
		for _, d := range p.Local[owner] {
			for _, t := range d.Row.Def.Terms {
				price -= d.Value * t.Coef * c.Amount(t.Element)
			}
		}
	}
	return price
}

// Evaluate sets the Price of each of the columns, which need not be known.
func (p *Prices) Evaluate(columns []*Column) {
	for _, c := range columns {
		c.Price = p.Linear(&c.Def.Column, c.Def.Owner)
	}
	p.AddRules(columns)
}

// AddRules adds the rules' part to the Price of each of the columns.
func (p *Prices) AddRules(columns []*Column) {
	if len(p.Rules) == 0 || len(columns) == 0 {
		return
	}
	batch, y := batchOf(columns), 0.0
	set := func(i int, coef float64) { columns[i].Price -= y * coef }
	for _, d := range p.Rules {
		y = d.Value
		d.Row.Def.Rule.Coefficients(batch, set)
	}
}

func batchOf(columns []*Column) *pricing.Batch {
	list := make([]*pricing.Column, len(columns))
	for i, c := range columns {
		list[i] = &c.Def.Column
	}
	return pricing.NewBatch(list)
}
