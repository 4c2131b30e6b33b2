package presolve

import (
	"math"
	"math/big"
	"slices"

	"github.com/colgen/colgen/master/mip/internal/milp"
)

// tightenByCongruence works on an equation with coprime integer coefficients. If all but one, a, are multiples of g,
// then a·x ≡ b (mod g), and the bounds of x move inwards to the nearest such values.
func (r *reducer) tightenByCongruence(row *milp.Row) {
	units := 0
	for _, t := range row.Terms {
		if math.Abs(t.Value) == 1 {
			units++
		}
	}
	if units > 1 || math.Abs(row.Upper) > milp.Huge {
		return
	}
	after := make([]int64, len(row.Terms)+1) // the divisor of the coefficients from each place on
	for k, t := range slices.Backward(row.Terms) {
		after[k] = milp.GCD(after[k+1], int64(t.Value))
	}
	var before int64
	for k, t := range row.Terms {
		modulus := milp.GCD(before, after[k+1])
		before = milp.GCD(before, int64(t.Value))
		if modulus <= 1 || modulus > milp.Huge {
			continue
		}
		inverse := new(big.Int).ModInverse(big.NewInt(int64(t.Value)), big.NewInt(modulus)).Int64()
		residue, g := float64(inverse*int64(row.Upper)%modulus), float64(modulus)
		j := t.Index
		r.tighten(milp.Bound{Var: j, Value: residue + g*math.Ceil((r.Lower[j]-residue)/g)})
		r.tighten(milp.Bound{Var: j, Upper: true, Value: residue + g*math.Floor((r.Upper[j]-residue)/g)})
	}
}

// The lattice test is for at most latticeEntries of a dense matrix, and gives up at numbers of latticeBits.
const (
	latticeEntries = 20000
	latticeBits    = 512
)

// checkLattice finds equations that have no solution in integers together, whatever the bounds. Branching would never
// show that where the variables are unbounded, so those are the equations that it looks at.
func (r *reducer) checkLattice() {
	var equations []milp.Row
	place := map[int32]int{}
	unbounded := func(t milp.Term) bool { return r.Upper[t.Index]-r.Lower[t.Index] > milp.Huge }
	fractional := func(t milp.Term) bool { return milp.Fraction(t.Value) != 0 }
	for _, row := range r.Rows {
		integral := row.Lower == row.Upper && r.AllInteger(row.Terms) && milp.Fraction(row.Upper) == 0
		if !integral || slices.ContainsFunc(row.Terms, fractional) || !slices.ContainsFunc(row.Terms, unbounded) {
			continue
		}
		if (len(equations)+1)*(len(place)+len(row.Terms)) > latticeEntries {
			break
		}
		equations = append(equations, row)
		for _, t := range row.Terms {
			if _, ok := place[t.Index]; !ok {
				place[t.Index] = len(place)
			}
		}
	}
	columns, rhs := make([][]big.Int, len(place)), make([]big.Int, len(equations))
	for k := range columns {
		columns[k] = make([]big.Int, len(equations))
	}
	for i, row := range equations {
		big.NewFloat(row.Upper).Int(&rhs[i])
		for _, t := range row.Terms {
			big.NewFloat(t.Value).Int(&columns[place[t.Index]][i])
		}
	}
	r.infeasible = outsideLattice(columns, rhs)
}

// outsideLattice reports whether it can show that rhs is no integer combination of the columns. It brings them to
// echelon form by Euclid's algorithm, one row at a time, as for the Hermite normal form (Schrijver, 1986, chapter 5).
func outsideLattice(columns [][]big.Int, rhs []big.Int) bool {
	for i := range rhs {
		for k := 1; k < len(columns); k++ {
			for columns[k][i].Sign() != 0 {
				if !reduceBy(columns[0][i:], columns[k][i:]) {
					return false
				}
				columns[0], columns[k] = columns[k], columns[0]
			}
		}
		if len(columns) > 0 && columns[0][i].Sign() != 0 {
			reduceBy(rhs[i:], columns[0][i:])
			columns = columns[1:]
		}
		if rhs[i].Sign() != 0 {
			return true
		}
	}
	return false
}

// reduceBy subtracts the multiple of by that leaves the remainder in the first entry of v. It reports whether the
// numbers are still small.
func reduceBy(v, by []big.Int) (small bool) {
	var quotient, product big.Int
	quotient.Quo(&v[0], &by[0])
	small = true
	for i := range v {
		v[i].Sub(&v[i], product.Mul(&quotient, &by[i]))
		small = small && v[i].BitLen() <= latticeBits
	}
	return small
}
