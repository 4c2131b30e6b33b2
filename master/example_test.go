package master_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/colgen/colgen/master"
)

func workshop() *master.Model {
	m := &master.Model{Sense: master.Maximize}
	doors, windows := m.NonNegative("doors", 3), m.NonNegative("windows", 5)
	m.AtMost("frames", 4, doors.Times(1))
	m.AtMost("glass", 12, windows.Times(2))
	m.AtMost("assembly", 18, doors.Times(3), windows.Times(2))
	return m
}

func ExampleSolve() {
	m := &master.Model{Sense: master.Maximize}
	doors, windows := m.NonNegative("doors", 3), m.NonNegative("windows", 5)
	m.AtMost("frames", 4, doors.Times(1))
	m.AtMost("glass", 12, windows.Times(2))
	assembly := m.AtMost("assembly", 18, doors.Times(3), windows.Times(2))

	s, err := master.Solve(context.Background(), m, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: profit %g from %g doors and %g windows\n", s.Status, s.Objective, s.Values[doors], s.Values[windows])
	fmt.Printf("an hour of assembly is worth %g\n", s.Duals[assembly])
	// Output:
	// optimal: profit 36 from 2 doors and 6 windows
	// an hour of assembly is worth 1
}

func ExampleSensitivity() {
	ctx, m := context.Background(), workshop()
	s, err := master.Solve(ctx, m, nil)
	if err != nil {
		log.Fatal(err)
	}
	ranges, err := master.Sensitivity(ctx, m, s)
	if err != nil {
		log.Fatal(err)
	}
	vars, rows := m.Names()
	fmt.Printf("the plan holds for a profit on doors in %.3g\n", ranges.Costs[vars["doors"]])
	fmt.Printf("the prices hold for assembly hours in %.3g\n", ranges.Rows[rows["assembly"]])
	// Output:
	// the plan holds for a profit on doors in {0 7.5}
	// the prices hold for assembly hours in {12 24}
}

func ExampleExplain() {
	m := workshop()
	vars, _ := m.Names()
	m.AtLeast("orders", 9.5, master.Sum(vars["doors"], vars["windows"])...)
	m.Rows[0].Upper = 10
	m.Rows[1].Upper = 30
	s, err := master.Solve(context.Background(), m, nil)
	if err != nil {
		log.Fatal(err)
	}
	conflict, err := master.Explain(m, s)
	if err != nil {
		log.Fatal(err)
	}
	for _, cause := range append(conflict.Rows, conflict.Vars...) {
		fmt.Println(cause.Name, cause.Bound)
	}
	// Output:
	// assembly 18
	// orders 9.5
	// doors 0
}

func ExampleSolver() {
	solver, err := master.NewSolver(workshop(), nil)
	if err != nil {
		log.Fatal(err)
	}
	report := func() {
		s, err := solver.Solve(context.Background())
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(s.Status, s.Objective)
	}
	report()
	hatches := master.Column{Cost: 2, Upper: math.Inf(1), Entries: []master.Entry{{Row: 0, Coef: 1}, {Row: 2, Coef: 1}}}
	if err := solver.AddColumns([]master.Column{hatches}); err != nil {
		log.Fatal(err)
	}
	report()
	// Output:
	// optimal 36
	// optimal 39
}
