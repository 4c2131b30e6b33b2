package textbook_test

import (
	"context"
	"fmt"
	"log"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/textbook"
)

func ExampleSolve() {
	cube, err := textbook.KleeMinty(8)
	if err != nil {
		log.Fatal(err)
	}
	for _, rule := range []textbook.Rule{textbook.Dantzig, textbook.Bland, textbook.Steepest} {
		sol, err := textbook.Solve(context.Background(), cube, &textbook.Settings{Rule: rule})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(rule, sol.Status, sol.Pivots)
	}
	// Output:
	// dantzig optimal 255
	// bland optimal 67
	// steepest optimal 1
}

func ExampleStep_Tableau() {
	m := &master.Model{Sense: master.Maximize}
	x1, x2 := m.NonNegative("x1", 400), m.NonNegative("x2", 900)
	m.AtMost("1", 40, x1.Times(1), x2.Times(4))
	m.AtMost("2", 42, x1.Times(2), x2.Times(1))
	m.AtMost("3", 36, x1.Times(1.5), x2.Times(3))

	show := func(s textbook.Step) { fmt.Println(s.Tableau(textbook.Short)) }
	if _, err := textbook.Solve(context.Background(), m, &textbook.Settings{Exact: true, Trace: show}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Tableau 0, phase II
	//       |    x1    x2 |   1
	//     z |  -400  -900 |   0
	// ------+-------------+----
	//  s(1) |     1   [4] |  40
	//  s(2) |     2     1 |  42
	//  s(3) |   3/2     3 |  36
	// x2 enters, s(1) leaves
	//
	// Tableau 1, phase II
	//       |     x1  s(1) |     1
	//     z |   -175   225 |  9000
	// ------+--------------+------
	//    x2 |    1/4   1/4 |    10
	//  s(2) |    7/4  -1/4 |    32
	//  s(3) |  [3/4]  -3/4 |     6
	// x1 enters, s(3) leaves
	//
	// Tableau 2, phase II
	//       |   s(3)  s(1) |      1
	//     z |  700/3    50 |  10400
	// ------+--------------+-------
	//    x2 |   -1/3   1/2 |      8
	//  s(2) |   -7/3   3/2 |     18
	//    x1 |    4/3    -1 |      8
	// optimal
}
