// Median solves the capacitated p-median problem: choose p of the points as medians, and assign every point to one
// of them, within their capacity, at the least total distance. A column is a median with its cluster. The oracle is
// the ready-made knapsack, which starts with no room: opening the median is an item that adds it.
//
// The file holds the instance's number and its optimum, then the number of points, p and the capacity, and then each
// point's number, x, y and demand, as in the OR-Library. Distances are rounded down.
package main

import (
	"io"
	"math"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/docs/examples/internal/example"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

func main() { example.Main(read) }

type instance struct {
	points            []point
	medians, capacity float64
}

type point struct{ x, y, demand float64 }

func distance(a, b point) float64 { return math.Floor(math.Hypot(a.x-b.x, a.y-b.y) + 1e-9) }

func read(r io.Reader) (*instance, error) {
	numbers := example.NewNumbers(r)
	numbers.Table(1, 2)
	points := numbers.Count()
	in := &instance{medians: numbers.Next(), capacity: numbers.Next()}
	for _, row := range numbers.Table(points, 4) {
		in.points = append(in.points, point{row[1], row[2], row[3]})
	}
	return in, numbers.Err
}

func (in *instance) Problem() *decomp.Problem {
	var p decomp.Problem
	var opened []pricing.Term
	served := make([][]pricing.Term, len(in.points))
	for _, median := range in.points {
		open := p.AddInteger(0)
		opened = append(opened, open.Times(1))
		cluster := []pricing.Item{{Element: open, Weight: -int64(in.capacity), Max: 1}}
		for i, client := range in.points {
			x := p.AddInteger(distance(median, client))
			cluster = append(cluster, pricing.Item{Element: x, Weight: int64(client.demand), Max: 1})
			served[i] = append(served[i], x.Times(1))
		}
		p.AddSubproblem(pricing.NewKnapsack(cluster, 0), decomp.Block{Max: 1, Step: 1})
	}
	for _, terms := range served {
		p.Exactly(1, terms...)
	}
	p.Exactly(in.medians, opened...)
	return &p
}

// Compact is the strong formulation, in which each assignment implies that its median is open.
func (in *instance) Compact() *master.Model {
	var m master.Model
	var opened []master.Term
	served := make([][]master.Term, len(in.points))
	for _, median := range in.points {
		open := example.Binary(&m, 0)
		opened = append(opened, open.Times(1))
		load := []master.Term{open.Times(-in.capacity)}
		for i, client := range in.points {
			x := example.Binary(&m, distance(median, client))
			load = append(load, x.Times(client.demand))
			served[i] = append(served[i], x.Times(1))
			m.AddRow("", math.Inf(-1), 0, x.Times(1), open.Times(-1))
		}
		m.AddRow("", math.Inf(-1), 0, load...)
	}
	for _, terms := range served {
		m.AddRow("", 1, 1, terms...)
	}
	m.AddRow("", in.medians, in.medians, opened...)
	return &m
}
