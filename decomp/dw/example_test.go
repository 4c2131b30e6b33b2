package dw_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/colgen/colgen/decomp/dw"
	"github.com/colgen/colgen/master"
)

// Two plants each make two products on their own machines, and share a supply of steel.
func Example() {
	m := &master.Model{Sense: master.Maximize}
	steel := m.AtMost("steel", 80)
	var plants dw.Structure
	for _, p := range []struct{ grinding, polishing float64 }{{80, 60}, {60, 75}} {
		standard := m.AddVar("", 10, 0, math.Inf(1))
		deluxe := m.AddVar("", 15, 0, math.Inf(1))
		uses := func(a, b float64) []master.Term {
			return []master.Term{{Var: standard, Coef: a}, {Var: deluxe, Coef: b}}
		}
		m.Rows[steel].Terms = append(m.Rows[steel].Terms, uses(2, 2)...)
		plants.Blocks = append(plants.Blocks, dw.Block{Rows: []master.Row{
			m.AtMost("", p.grinding, uses(4, 2)...),
			m.AtMost("", p.polishing, uses(2, 5)...),
		}})
	}

	s, err := dw.Solve(context.Background(), m, &plants, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: profit %.2f, and more steel is worth %.2f a unit\n", s.Status, s.Objective, s.Duals[steel])
	// Output: optimal: profit 491.67, and more steel is worth 3.33 a unit
}
