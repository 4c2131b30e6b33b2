package mcf

import (
	"errors"
	"fmt"
	"math"

	"github.com/colgen/colgen/internal/text"
)

// An Instance is a network and the demands on it. The zero value is empty and ready for use.
type Instance struct {
	Nodes   []Node
	Arcs    []Arc
	Demands []Demand

	Objective Objective

	// Undirected lets each arc be used both ways. The two directions share its capacity.
	Undirected bool
}

// A Node is a place in the network.
type Node struct {
	Name string

	// Paths may start and end at a Zone, but never pass through it.
	Zone bool
}

// An Arc joins two nodes, given by their indices. Loops and parallel arcs are allowed.
type Arc struct {
	From, To int

	// Cost is paid for each unit of flow. It may be negative if no cycle's total is.
	Cost float64

	// Capacity may be +Inf, as which anything above 1e100 counts. Zero closes the arc.
	Capacity float64
}

func (a Arc) unlimited() bool { return a.Capacity > maxMagnitude }
func (a Arc) open() bool      { return a.Capacity > 0 }

// A Demand asks for an amount of flow between two nodes. Demands between the same nodes add up to one commodity.
// A demand of zero, or from a node to itself, is no work.
type Demand struct {
	From, To int
	Amount   float64
}

// AddNode appends a node and returns its index.
func (in *Instance) AddNode(name string) int {
	in.Nodes = append(in.Nodes, Node{Name: name})
	return len(in.Nodes) - 1
}

// AddArc appends an arc and returns its index.
func (in *Instance) AddArc(from, to int, cost, capacity float64) int {
	in.Arcs = append(in.Arcs, Arc{From: from, To: to, Cost: cost, Capacity: capacity})
	return len(in.Arcs) - 1
}

// AddDemand appends a demand.
func (in *Instance) AddDemand(from, to int, amount float64) {
	in.Demands = append(in.Demands, Demand{From: from, To: to, Amount: amount})
}

// nodeName is the node's name, or its index for one that has none.
func (in *Instance) nodeName(v int) string {
	if name := in.Nodes[v].Name; name != "" {
		return name
	}
	return fmt.Sprint(v)
}

// pairName and arcName are for messages.
func (in *Instance) pairName(from, to int) string {
	return text.Printable(in.nodeName(from) + "->" + in.nodeName(to))
}

func (in *Instance) arcName(a int) string { return in.pairName(in.Arcs[a].From, in.Arcs[a].To) }

func (in *Instance) validate() error {
	if in == nil {
		return errors.New("the instance is nil")
	}
	if in.Objective < Cost || in.Objective > Throughput {
		return fmt.Errorf("unknown objective %d", in.Objective)
	}
	known := func(v int) bool { return v >= 0 && v < len(in.Nodes) }
	for a, arc := range in.Arcs {
		if !known(arc.From) || !known(arc.To) {
			return fmt.Errorf("arc %d joins nodes %d and %d, but there are %d", a, arc.From, arc.To, len(in.Nodes))
		}
		if err := checkArc(arc.Cost, arc.Capacity); err != nil {
			return fmt.Errorf("arc %d (%s): %w", a, in.arcName(a), err)
		}
	}
	for k, d := range in.Demands {
		if !known(d.From) || !known(d.To) {
			return fmt.Errorf("demand %d joins nodes %d and %d, but there are %d", k, d.From, d.To, len(in.Nodes))
		}
		if err := checkAmount(d.Amount); err != nil {
			return fmt.Errorf("demand %d (%s): %w", k, in.pairName(d.From, d.To), err)
		}
	}
	return nil
}

func checkArc(cost, capacity float64) error {
	switch {
	case !(math.Abs(cost) <= maxMagnitude):
		return fmt.Errorf("cost %v is not a number between -%g and %[2]g", cost, maxMagnitude)
	case capacity < 0:
		return fmt.Errorf("capacity %v is negative", capacity)
	case math.IsNaN(capacity):
		return fmt.Errorf("capacity %v is not a number", capacity)
	}
	return nil
}

func checkAmount(amount float64) error {
	switch {
	case amount < 0:
		return fmt.Errorf("demand %v is negative", amount)
	case !(amount <= maxMagnitude):
		return fmt.Errorf("demand %v is not a number up to %g", amount, maxMagnitude)
	}
	return nil
}
