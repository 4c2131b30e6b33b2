package packing

import (
	"math"

	"github.com/colgen/colgen/master"
)

// rounding is the share of a row's numbers that a sum of decimals may be off by.
const rounding = 1e-13

// A Block is a model of this package's form. It is for one goroutine at a time.
type Block struct {
	model   *master.Model
	rows    []row
	columns [][]entry    // of each variable that is an item
	items   []master.Var // the binary variables that only take room
	reliefs []master.Var // the variables that only give room
}

type row struct {
	capacity, tolerance float64
	relief              master.Var // or -1
	rate                float64    // the room that one unit of the relief gives
}

type entry struct {
	row    int32
	weight float64
}

// Recognise returns nil unless the model has the form.
func Recognise(m *master.Model) *Block {
	b := &Block{model: m, columns: make([][]entry, len(m.Vars))}
	relieves := make([]bool, len(m.Vars))
	for _, r := range m.Rows {
		if !b.addRow(r.Terms, 1, r.Upper, relieves) || !b.addRow(r.Terms, -1, -r.Lower, relieves) {
			return nil
		}
	}
	for j, v := range m.Vars {
		whole := v.Lower == math.Floor(v.Lower) && v.Upper == math.Floor(v.Upper)
		switch {
		case v.Integer && !whole, v.Lower > v.Upper:
			return nil
		case v.Integer && v.Lower == 0 && v.Upper == 1 && !relieves[j]:
			b.items = append(b.items, master.Var(j))
		case len(b.columns[j]) > 0, math.IsInf(v.Lower, 0):
			return nil
		default:
			b.reliefs = append(b.reliefs, master.Var(j))
		}
	}
	return b
}

// addRow adds sign·terms ≤ capacity, and reports whether it has the form.
func (b *Block) addRow(terms []master.Term, sign, capacity float64, relieves []bool) bool {
	if math.IsInf(capacity, 0) {
		return true
	}
	i, r := int32(len(b.rows)), row{capacity: capacity, tolerance: rounding * math.Abs(capacity), relief: -1}
	for _, t := range terms {
		coef, v, column := sign*t.Coef, b.model.Vars[t.Var], b.columns[t.Var]
		switch {
		case v.Lower == v.Upper:
			r.capacity -= coef * v.Lower
			r.tolerance += rounding * math.Abs(coef*v.Lower)
		case coef > 0 && (len(column) == 0 || column[len(column)-1].row != i):
			b.columns[t.Var] = append(column, entry{i, coef})
			r.tolerance += rounding * coef
		case coef < 0 && r.relief < 0:
			r.relief, r.rate, relieves[t.Var] = t.Var, -coef, true
		default:
			return false
		}
	}
	b.rows = append(b.rows, r)
	return true
}

// A load is what the chosen items take, with the least relief that makes room for it.
type load struct {
	*Block
	prices []float64
	excess []float64 // of each row over its capacity, without its relief
	values []float64 // of all variables
	price  float64
	raised []level // a trail
}

// A level is a value that a relief variable had.
type level struct {
	variable master.Var
	value    float64
}

// newLoad chooses no item. It reports false if even that does not fit.
func (b *Block) newLoad(prices []float64) (*load, bool) {
	l := &load{Block: b, prices: prices, excess: make([]float64, len(b.rows)), values: make([]float64, len(prices))}
	for _, j := range b.reliefs {
		l.values[j] = b.model.Vars[j].Lower
		if prices[j] < 0 {
			l.values[j] = b.model.Vars[j].Upper
		}
		l.price += prices[j] * l.values[j]
	}
	fits := true
	for i := range b.rows {
		l.excess[i] = -b.rows[i].capacity
		fits = fits && l.relieve(int32(i))
	}
	return l, fits
}

// relieve raises the relief variable of a row as far as needed, and reports whether the row then holds.
func (l *load) relieve(i int32) bool {
	r := &l.rows[i]
	if r.relief < 0 {
		return l.excess[i] <= r.tolerance
	}
	before := l.values[r.relief]
	if l.excess[i] <= r.rate*before+r.tolerance {
		return true
	}
	v, needed := &l.model.Vars[r.relief], l.excess[i]/r.rate
	if l.excess[i] > r.rate*v.Upper+r.tolerance {
		return false
	}
	if v.Integer {
		needed = math.Ceil((l.excess[i] - r.tolerance) / r.rate)
	}
	l.raised, l.values[r.relief] = append(l.raised, level{r.relief, before}), min(needed, v.Upper)
	l.price += l.prices[r.relief] * (l.values[r.relief] - before)
	return true
}

// A mark is a load to go back to.
type mark struct {
	raised int
	price  float64
}

// add chooses an item, and reports whether it fits. In either case remove must follow.
func (l *load) add(it *item) (m mark, fits bool) {
	m, fits = mark{len(l.raised), l.price}, true
	l.price -= it.gain
	for _, e := range it.column {
		l.excess[e.row] += e.weight
		fits = fits && l.relieve(e.row)
	}
	return m, fits
}

func (l *load) remove(it *item, m mark) {
	for _, e := range it.column {
		l.excess[e.row] -= e.weight
	}
	for k := len(l.raised) - 1; k >= m.raised; k-- {
		l.values[l.raised[k].variable] = l.raised[k].value
	}
	l.raised, l.price = l.raised[:m.raised], m.price
}
