package textbook

import (
	"fmt"
	"math"
	"math/big"

	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
)

// A vector has whole entries, and stands for all its positive multiples.
type vector []*big.Int

// wholeVector returns the shortest vector in the direction of some rationals, and the factor that leads to it.
func wholeVector(entries []*big.Rat) (v vector, factor *big.Rat) {
	denominator := big.NewInt(1)
	for _, x := range entries {
		common := new(big.Int).GCD(nil, nil, denominator, x.Denom())
		denominator.Mul(denominator, common.Quo(x.Denom(), common))
	}
	for _, x := range entries {
		entry := new(big.Int).Quo(denominator, x.Denom())
		v = append(v, entry.Mul(entry, x.Num()))
	}
	return v, new(big.Rat).SetFrac(denominator, v.reduce())
}

// reduce divides the entries by their greatest common divisor, and returns that.
func (v vector) reduce() *big.Int {
	divisor := new(big.Int)
	for _, x := range v {
		divisor.GCD(nil, nil, divisor, x)
	}
	if divisor.Sign() == 0 {
		return big.NewInt(1)
	}
	for _, x := range v {
		x.Quo(x, divisor)
	}
	return divisor
}

func (v vector) dot(w vector) *big.Int {
	var sum, product big.Int
	for k, x := range v {
		sum.Add(&sum, product.Mul(x, w[k]))
	}
	return &sum
}

// difference returns a v − b w, reduced.
func difference(a *big.Int, v vector, b *big.Int, w vector) vector {
	out := make(vector, len(v))
	for k := range out {
		out[k] = new(big.Int).Mul(a, v[k])
		out[k].Sub(out[k], new(big.Int).Mul(b, w[k]))
	}
	out.reduce()
	return out
}

// A halfSpace is one side of a row, or one bound of a variable. With x extended by a last entry of 1, it is h·x ≤ 0.
type halfSpace struct {
	vector
	name   string
	row    int      // or -1 for a variable's bound
	factor *big.Rat // the multiple of the row that it is; negative for a lower side
}

// halfSpaces lists those of a valid model: the variables' bounds, and then the rows.
func halfSpaces(m *master.Model) (all []halfSpace) {
	m = m.OpenBounds()
	add := func(row int, c master.Constraint) {
		if !math.IsInf(c.Lower, 0) {
			all = append(all, newHalfSpace(len(m.Vars), row, c, -1))
		}
		if !math.IsInf(c.Upper, 0) {
			all = append(all, newHalfSpace(len(m.Vars), row, c, 1))
		}
	}
	for j, v := range m.Vars {
		add(-1, master.Constraint{Name: m.VarName(master.Var(j)), Lower: v.Lower, Upper: v.Upper, Terms: master.Sum(master.Var(j))})
	}
	for i, row := range m.Rows {
		row.Name = m.RowName(master.Row(i))
		add(i, row)
	}
	return all
}

// newHalfSpace takes the upper side of c for the sign 1, and the lower for -1.
func newHalfSpace(vars, row int, c master.Constraint, sign float64) halfSpace {
	relation, side := "<=", c.Upper
	if sign < 0 {
		relation, side = ">=", c.Lower
	}
	entries := make([]*big.Rat, vars, vars+1)
	for j := range entries {
		entries[j] = new(big.Rat)
	}
	for _, t := range c.Terms {
		entries[t.Var].Add(entries[t.Var], decimal(sign*t.Coef))
	}
	v, factor := wholeVector(append(entries, decimal(-sign*side)))
	return halfSpace{v, fmt.Sprintf("%s %s %v", text.Printable(c.Name), relation, side), row, factor.Mul(factor, decimal(sign))}
}
