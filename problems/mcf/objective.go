package mcf

import (
	"context"
	"fmt"
	"slices"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
)

// Objective says what a flow should achieve.
type Objective int8

// The objectives. The zero value is Cost.
const (
	Cost        Objective = iota // route every demand in full at the least cost
	Concurrent                   // find the largest factor by which all demands can be multiplied and still fit
	Throughput                   // route the most flow in total, no commodity above its demand
	Equilibrium                  // route every demand so that no traveller can do better alone, at travel times that grow with the loads
	System                       // route every demand at the least total travel time, at those same times
)

var objectiveNames = []string{"cost", "concurrent", "throughput", "equilibrium", "system"}

// Sense says whether the objective is minimised or maximised.
func (o Objective) Sense() master.Sense {
	if o < 0 || int(o) >= len(objectiveNames) {
		return master.Minimize
	}
	return o.goal().sense
}

func (o Objective) String() string {
	if o < 0 || int(o) >= len(objectiveNames) {
		return fmt.Sprintf("Objective(%d)", int(o))
	}
	return objectiveNames[o]
}

// MarshalText gives the objective's name.
func (o Objective) MarshalText() ([]byte, error) { return []byte(o.String()), nil }

// UnmarshalText reads an objective's name.
func (o *Objective) UnmarshalText(name []byte) error {
	i := slices.Index(objectiveNames, string(name))
	if i < 0 {
		return fmt.Errorf("unknown objective %q; choose cost, concurrent, throughput, equilibrium or system", name)
	}
	*o = Objective(i)
	return nil
}

// A goal holds all that tells one Objective from another. No other code asks which Objective an instance has.
type goal struct {
	sense master.Sense

	// The objective counts arcWeight times each arc's cost for a unit of flow on it, and pathValue for a unit on any path.
	arcWeight, pathValue float64

	partial bool // a commodity may get less than its demand
	scaled  bool // the objective is a factor on all demands

	congested bool // the capacities are no limits, but make the travel times grow
	social    bool // the objective counts the time that each traveller costs the others

	solve func(n *network, ctx context.Context, earlier *Solution, s *decomp.Settings) (*Solution, error)

	// safeBound is the bound that prices of the arcs prove, rounded so that it can only be weaker.
	safeBound func(n *network, prices []float64) (float64, error)
}

func (o Objective) goal() goal {
	return [...]goal{
		Cost:        {sense: master.Minimize, arcWeight: 1, solve: (*network).solveCost, safeBound: (*network).costBound},
		Concurrent:  {sense: master.Maximize, scaled: true, solve: (*network).solveConcurrent, safeBound: (*network).concurrentBound},
		Throughput:  {sense: master.Maximize, pathValue: 1, partial: true, solve: (*network).solveThroughput, safeBound: (*network).throughputBound},
		Equilibrium: {sense: master.Minimize, arcWeight: 1, congested: true, solve: (*network).solveTraffic, safeBound: (*network).trafficBound},
		System: {
			sense: master.Minimize, arcWeight: 1, congested: true, social: true, solve: (*network).solveTraffic, safeBound: (*network).trafficBound,
		},
	}[o]
}
