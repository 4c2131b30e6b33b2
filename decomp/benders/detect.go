package benders

import (
	"cmp"
	"slices"

	"github.com/colgen/colgen/decomp/dw"
	"github.com/colgen/colgen/master"
)

// A split is worth taking if it scores minScore: two equal halves with a tenth of the variables in the master do.
const minScore = 0.4

// Detect chooses the master's variables. It takes the longest columns, if the model falls apart without a few of them.
// Otherwise it takes the integers, and if there are none, every variable: the model is then solved directly.
//
// The choice always allows a proof: a subproblem keeps its integers only if all that links it is binary.
func Detect(m *master.Model) ([]master.Var, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	return detect(m), nil
}

func detect(m *master.Model) []master.Var {
	columns := columnsOf(m)
	return complete(m, columns, longColumns(m, columns))
}

// MasterOf chooses the master's variables for the blocks of a .dec file: those in no block, in several, or in a row
// of no block. Integers join them as for [Detect].
func MasterOf(m *master.Model, blocks *dw.Structure) ([]master.Var, error) {
	layout, err := blocks.Layout(m)
	if err != nil {
		return nil, err
	}
	columns, inMaster := columnsOf(m), make([]bool, len(m.Vars))
	for j, column := range columns {
		inMaster[j] = layout.Vars[j] < 0 || slices.ContainsFunc(column, func(i master.Row) bool { return layout.Rows[i] == dw.InMaster })
	}
	return complete(m, columns, inMaster), nil
}

// longColumns marks the variables without which the rows fall apart best, or none.
//
// It lets the variables join their rows in the order of their length. After each length, the score is the chance that two
// rows are in different parts, times the square of the share of the variables that have joined.
func longColumns(m *master.Model, columns [][]master.Row) []bool {
	order := make([]int, len(columns))
	for j := range order {
		order[j] = j
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(len(columns[a]), len(columns[b])) })
	rows, pairs := newForest(len(m.Rows)), float64(len(m.Rows))*float64(len(m.Rows))
	best, joined := minScore, len(order)
	for at, j := range order[:max(0, len(order)-1)] {
		for _, i := range columns[j] {
			rows.join(columns[j][0], i)
		}
		if len(columns[order[at+1]]) == len(columns[j]) {
			continue
		}
		share := float64(at+1) / float64(len(order))
		if score := (1 - rows.squares/pairs) * share * share; score >= best {
			best, joined = score, at+1
		}
	}
	long := make([]bool, len(columns))
	for _, j := range order[joined:] {
		long[j] = true
	}
	return long
}

// complete lists the marked variables, with the integers that subproblems cannot keep. If none is marked, it lists
// the integers, or failing those every variable.
func complete(m *master.Model, columns [][]master.Row, inMaster []bool) []master.Var {
	if !slices.Contains(inMaster, true) {
		linear := !slices.ContainsFunc(m.Vars, isInteger)
		for j, v := range m.Vars {
			inMaster[j] = v.Integer || linear
		}
	}
	for _, part := range split(m, columns, inMaster).Subproblems {
		if linkedByBinaries(m, part, inMaster) {
			continue
		}
		for _, j := range part.Vars {
			inMaster[j] = m.Vars[j].Integer
		}
	}
	vars := []master.Var{}
	for j, chosen := range inMaster {
		if chosen {
			vars = append(vars, master.Var(j))
		}
	}
	return vars
}

func linkedByBinaries(m *master.Model, part Part, inMaster []bool) bool {
	for _, i := range part.Rows {
		for _, t := range m.Rows[i].Terms {
			v := m.Vars[t.Var]
			if inMaster[t.Var] && v.Lower < v.Upper && (!v.Integer || v.Upper-v.Lower > 1) {
				return false
			}
		}
	}
	return true
}
