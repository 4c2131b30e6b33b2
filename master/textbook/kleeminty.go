package textbook

import (
	"fmt"
	"math"

	"github.com/colgen/colgen/master"
)

const (
	maxCube = 15

	// maxDecimalCube is the largest dimension in which the powers of 100 stay below 1e20, which counts as infinite.
	maxDecimalCube = 10
)

// KleeMinty returns the cube on which [Dantzig]'s rule visits all 2ⁿ vertices, for n from 1 to 15:
//
//	maximise    Σⱼ 10ⁿ⁻ʲ xⱼ
//	subject to  2 Σⱼ<ᵢ 10ⁱ⁻ʲ xⱼ + xᵢ ≤ 100ⁱ⁻¹  for each i,  x ≥ 0.
//
// Past 10 dimensions it has 4 and 16 in place of 10 and 100, so that every right-hand side is finite.
func KleeMinty(n int) (*master.Model, error) {
	if n < 1 || n > maxCube {
		return nil, fmt.Errorf("a Klee-Minty cube has 1 to %d dimensions, not %d", maxCube, n)
	}
	m := &master.Model{Name: fmt.Sprintf("klee_minty_%d", n), Sense: master.Maximize}
	power := math.Pow10
	if n > maxDecimalCube {
		power = func(k int) float64 { return math.Ldexp(1, 2*k) }
	}
	for i := range n {
		x := m.AddVar(fmt.Sprintf("x%d", i+1), power(n-1-i), 0, math.Inf(1))
		var terms []master.Term
		for j := range i {
			terms = append(terms, master.Term{Var: master.Var(j), Coef: 2 * power(i-j)})
		}
		m.AddRow(fmt.Sprintf("r%d", i+1), math.Inf(-1), power(2*i), append(terms, master.Term{Var: x, Coef: 1})...)
	}
	return m, nil
}
