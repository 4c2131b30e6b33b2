// Location opens facilities, and serves customers from them, at the least cost, by Benders decomposition.
//
//	go run ./docs/examples/location [-capacity Q] < FILE
//
// The input is in OR-Library's form: the numbers of facilities and of customers; each facility's capacity and opening
// cost; then each customer's demand, and the cost of serving all of it from each facility.
package main

import (
	"bufio"
	"cmp"
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"strconv"

	"github.com/colgen/colgen/decomp/benders"
	"github.com/colgen/colgen/master"
)

func main() {
	capacity := flag.Float64("capacity", 0, "the capacity of every facility, in place of the file's; inf for none")
	flag.Parse()
	words := bufio.NewScanner(os.Stdin)
	words.Split(bufio.ScanWords)
	next := func() float64 {
		words.Scan()
		number, err := strconv.ParseFloat(words.Text(), 64)
		if err != nil && (words.Text() != "capacity" || *capacity == 0) {
			log.Fatalf("expected a number, found %q; for the word \"capacity\", give -capacity", words.Text())
		}
		return number
	}

	var m master.Model
	var open []master.Var
	var supply []master.Term  // the capacity that is open
	var loads [][]master.Term // of each facility, less its capacity
	facilities, customers, total := int(next()), int(next()), 0.0
	for i := range facilities {
		size := cmp.Or(*capacity, next())
		open = append(open, m.AddVar("", next(), 0, 1))
		m.Vars[open[i]].Integer = true
		supply, loads = append(supply, open[i].Times(size)), append(loads, []master.Term{open[i].Times(-size)})
	}
	for range customers {
		demand, shares := next(), make([]master.Var, facilities)
		for i := range shares {
			shares[i] = m.NonNegative("", next())
			m.AtMost("", 0, shares[i].Times(1), open[i].Times(-1))
			loads[i] = append(loads[i], shares[i].Times(demand))
		}
		m.Exactly("", 1, master.Sum(shares...)...)
		total += demand
	}
	m.AtLeast("", 1, master.Sum(open...)...) // this row and the next spare the master its feasibility cuts
	if !math.IsInf(*capacity, 1) {
		m.AtLeast("", total, supply...)
		for _, load := range loads {
			m.AtMost("", 0, load...)
		}
	}

	// With the open facilities fixed, the rest is a transportation problem or, with no capacities, one for each customer.
	solution, err := benders.SolveModel(context.Background(), &m, open, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v at cost %.4f, with these facilities open: %v\n", solution.Status, solution.Objective, solution.Decisions)
}
