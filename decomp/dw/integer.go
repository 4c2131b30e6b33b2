package dw

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// An integerBlock is the oracle for a block with integer variables. It tries the block's relaxation, which is warm,
// and then plain branch and bound.
type integerBlock struct {
	class   *class
	problem *decomp.Problem
	rows    int         // the block's own; those after them are for pairs
	recent  [][]float64 // points found before, the cheapest of which starts the next search
}

const (
	// quickNodes limits the search when the loop needs no proof.
	quickNodes = 50

	// remembered is the number of recent points kept.
	remembered = 64
)

func newIntegerBlock(c *class) *integerBlock {
	model := c.parts[0].model
	return &integerBlock{class: c, problem: decomp.FromModel(model), rows: len(model.Rows)}
}

// ObeysPairs implements pricing.PairOracle. An integer that may be negative is not held by a column just once.
func (b *integerBlock) ObeysPairs() bool {
	return !slices.ContainsFunc(b.problem.Elements, func(e decomp.Element) bool { return e.Integer && e.Lower < 0 })
}

// Price implements pricing.Oracle.
func (b *integerBlock) Price(ctx context.Context, q pricing.Query) (pricing.Result, error) {
	relaxed, err := b.class.lp.Price(ctx, q)
	if err != nil || len(relaxed.Columns) == 0 {
		return relaxed, err
	}
	if last := relaxed.Columns[len(relaxed.Columns)-1]; last.Ray {
		// The integer points, if there are any, have the same rays as the relaxation.
		point, err := b.search(ctx, q, 0)
		if len(point.Columns) == 0 {
			return point, err
		}
		return pricing.Result{Columns: append(point.Columns, last)}, err
	}
	if relaxed.Bounds != nil {
		if column, ok := b.whole(relaxed.Columns[0], q.Pairs); ok {
			return q.Cheapest(column), nil
		}
		if relaxed.Bounds[0] >= q.Targets[0] {
			return pricing.Result{Bounds: relaxed.Bounds}, nil
		}
	}
	return b.search(ctx, q, 1)
}

// whole rounds a point of the relaxation, if it is whole and obeys the pairs.
func (b *integerBlock) whole(c pricing.Column, pairs []pricing.Pair) (pricing.Column, bool) {
	point := make([]float64, len(b.problem.Elements))
	for at, e := range c.Elements {
		x := c.At(at)
		if b.problem.Elements[e-b.class.first].Integer && math.Abs(x-math.Round(x)) > wholeTolerance {
			return c, false
		}
		point[e-b.class.first] = x
	}
	c = b.class.column(point)
	return c, obeys(c, pairs)
}

func obeys(c pricing.Column, pairs []pricing.Pair) bool {
	return !slices.ContainsFunc(pairs, func(p pricing.Pair) bool { return !p.Allows(c) })
}

// search solves the block at the query's prices times the weight. With weight 0 it only looks for a point.
func (b *integerBlock) search(ctx context.Context, q pricing.Query, weight float64) (pricing.Result, error) {
	p := b.problem
	prices := q.Prices[b.class.first:][:len(p.Elements)]
	noise := priceNoise * max(1, floats.Norm(prices, math.Inf(1)))
	for j, price := range prices {
		if p.Elements[j].Cost = weight * price; math.Abs(price) < noise {
			p.Elements[j].Cost = 0
		}
	}
	b.impose(q.Pairs)
	settings := &decomp.Settings{Gap: pricingGap, Threads: 1, Start: b.start(q)}
	if q.Quick {
		settings.NodeLimit = quickNodes
	}
	s, err := decomp.Solve(ctx, p, settings)
	if err != nil {
		return pricing.Result{}, err
	}
	if s.Status == master.Infeasible {
		return pricing.Empty(), nil
	}
	result := pricing.Result{Bounds: []float64{s.Bound}}
	if !math.IsInf(s.Objective, 0) && s.Values != nil {
		column := b.class.column(s.Values)
		result.Columns = []pricing.Column{column}
		result.Bounds[0] = min(s.Bound, weight*q.Price(column))
		b.remember(s.Values)
	}
	return result, ctx.Err()
}

// impose replaces the rows that stand for pairs.
func (b *integerBlock) impose(pairs []pricing.Pair) {
	p := b.problem
	p.Rows = p.Rows[:b.rows]
	for _, pair := range pairs {
		var terms []pricing.Term
		for _, e := range []pricing.Element{pair.A, pair.B} {
			if j := e - b.class.first; j >= 0 && int(j) < len(p.Elements) {
				terms = append(terms, pricing.Term{Element: j, Coef: 1})
			}
		}
		switch {
		case pair.Together && len(terms) == 2:
			terms[1].Coef = -1
			p.AddRow(0, 0, terms...)
		case pair.Together && len(terms) == 1:
			p.AddRow(0, 0, terms...)
		case len(terms) == 2:
			p.AddRow(math.Inf(-1), 1, terms...)
		}
	}
}

func (b *integerBlock) start(q pricing.Query) *decomp.Plan {
	var best *decomp.Plan
	least := math.Inf(1)
	for _, point := range b.recent {
		price := 0.0
		for j, x := range point {
			price += x * b.problem.Elements[j].Cost
		}
		if price < least && (len(q.Pairs) == 0 || obeys(b.class.column(point), q.Pairs)) {
			best, least = &decomp.Plan{Values: point}, price
		}
	}
	return best
}

func (b *integerBlock) remember(point []float64) {
	b.recent = slices.DeleteFunc(b.recent, func(old []float64) bool { return slices.Equal(old, point) })
	b.recent = append(b.recent[max(0, len(b.recent)-remembered):], point)
}
