package mip

import (
	"fmt"
	"math"
	"slices"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/mip/internal/milp"
	"github.com/colgen/colgen/master/mip/internal/search"
)

// A State is what a Search needs in order to go on later, in the model's own terms.
type State struct {
	// Values is the best solution, or nil.
	Values []float64

	// Open lists the parts of the model that have yet to be searched, and Closed is a bound for the rest.
	Open   []Node
	Closed float64
}

// A Node is the part of a model in which some branches hold. No solution there is better than Bound.
type Node struct {
	Branches []Branch
	Bound    float64
}

// A Branch says that an integer variable is at most Value if Upper is set, and else at least Value.
type Branch struct {
	Var   master.Var
	Upper bool
	Value float64
}

// State returns the state after the last Run.
func (s *Search) State() *State {
	state := &State{Closed: s.scaled.toModel(s.search.Closed())}
	if s.search.Solution() != nil {
		state.Values = s.scaled.pointToModel(s.search.Solution())
	}
	for _, open := range s.search.Frontier() {
		node := Node{Bound: s.scaled.toModel(open.Bound)}
		for _, b := range open.Bounds {
			if s.model.Vars[b.Var].Integer { // and not merely found to be one, in the search's units
				node.Branches = append(node.Branches, Branch{master.Var(b.Var), b.Upper, s.scaled.valueToModel(int(b.Var), b.Value)})
			}
		}
		state.Open = append(state.Open, node)
	}
	return state
}

// Resume prepares a search that goes on from the state of an earlier one of the same model.
func Resume(m *master.Model, state *State, settings *Settings) (*Search, error) {
	purpose := search.Resumed
	if len(state.Open) == 1 && len(state.Open[0].Branches) == 0 {
		purpose = search.Once
	}
	s, err := newSearch(m, settings, purpose)
	if err != nil {
		return nil, err
	}
	var frontier []search.OpenNode
	for _, node := range state.Open {
		open := search.OpenNode{Bound: s.scaled.fromModel(node.Bound)}
		for _, b := range node.Branches {
			if b.Var < 0 || int(b.Var) >= len(m.Vars) || !m.Vars[b.Var].Integer || milp.Fraction(b.Value) != 0 {
				return nil, fmt.Errorf("the state has a branch on variable %d at %v, which does not fit the model", b.Var, b.Value)
			}
			open.Bounds = append(open.Bounds, milp.Bound{Var: int32(b.Var), Upper: b.Upper, Value: s.scaled.valueFromModel(int(b.Var), b.Value)})
		}
		frontier = append(frontier, open)
	}
	if math.IsNaN(state.Closed) {
		return nil, fmt.Errorf("the state has the bound %v", state.Closed)
	}
	closed := s.scaled.fromModel(state.Closed)
	if state.Values != nil {
		if err := validatePoint(state.Values, len(m.Vars)); err != nil {
			return nil, err
		}
		s.starts = append(s.starts, slices.Clone(state.Values))
		closed = min(closed, s.scaled.Objective(s.scaled.pointFromModel(state.Values)))
	}
	s.search.ResumeFrom(frontier, closed)
	return s, nil
}
