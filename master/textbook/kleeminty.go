package textbook

import (
	"fmt"
	"math"

	"github.com/colgen/colgen/master"
)

// maxCube is the largest dimension whose numbers all lie below 1e30, which model files read as infinity.
const maxCube = 15

// KleeMinty returns the cube on which [Dantzig]'s rule visits all 2ⁿ vertices, for n from 1 to 15:
//
//	maximise    Σⱼ 10ⁿ⁻ʲ xⱼ
//	subject to  2 Σⱼ<ᵢ 10ⁱ⁻ʲ xⱼ + xᵢ ≤ 100ⁱ⁻¹  for each i,  x ≥ 0.
func KleeMinty(n int) (*master.Model, error) {
	if n < 1 || n > maxCube {
		return nil, fmt.Errorf("a Klee-Minty cube has 1 to %d dimensions, not %d", maxCube, n)
	}
	m := &master.Model{Name: fmt.Sprintf("klee_minty_%d", n), Sense: master.Maximize}
	for i := range n {
		x := m.AddVar(fmt.Sprintf("x%d", i+1), math.Pow10(n-1-i), 0, math.Inf(1))
		var terms []master.Term
		for j := range i {
			terms = append(terms, master.Term{Var: master.Var(j), Coef: 2 * math.Pow10(i-j)})
		}
		m.AddRow(fmt.Sprintf("r%d", i+1), math.Inf(-1), math.Pow10(2*i), append(terms, master.Term{Var: x, Coef: 1})...)
	}
	return m, nil
}
