package mip_test

import (
	"context"
	"fmt"
	"log"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/mip"
)

// Of trucks that carry 7 and 10 tonnes, at 30 and 41 a day, the cheapest fleet for 45 tonnes has five small and one large.
func ExampleSolve() {
	m := &master.Model{}
	small, large := m.NonNegative("small", 30), m.NonNegative("large", 41)
	m.Vars[small].Integer, m.Vars[large].Integer = true, true
	m.AtLeast("load", 45, small.Times(7), large.Times(10))

	s, err := mip.Solve(context.Background(), m, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Status, s.Objective, s.Values)
	// Output: optimal 191 [5 1]
}
