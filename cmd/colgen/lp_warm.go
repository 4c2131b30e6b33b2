package main

import (
	"context"
	"strings"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
)

// basisLetters has the letter of each master.Position in a solution file.
const basisLetters = "LUB"

func spellBasis(positions []master.Position) string {
	letters := make([]byte, len(positions))
	for i, p := range positions {
		letters[i] = basisLetters[p]
	}
	return string(letters)
}

// readBasis takes a letter that it does not know for L, since a basis is only a start.
func readBasis(letters string) []master.Position {
	positions := make([]master.Position, len(letters))
	for i := range positions {
		positions[i] = master.Position(max(0, strings.IndexByte(basisLetters, letters[i])))
	}
	return positions
}

// warm takes the basis for the simplex method, and the values as a first solution for a search.
func (f *lpFamily) warm(j *job, m *master.Model, earlier *lpAnswer, s *decomp.Settings) {
	earlier.prime(m, s)
	if earlier.VariableBasis == "" {
		j.warn(j.warmPath + " has no basis, so the simplex method starts afresh")
		return
	}
	f.methods.basis = &master.Basis{
		Vars: byName(earlier.Variables, readBasis(earlier.VariableBasis), len(m.Vars), m.VarName, master.AtLower),
		Rows: byName(earlier.Rows, readBasis(earlier.RowBasis), len(m.Rows), m.RowName, master.Basic),
	}
}

// prime gives the settings the duals and the values of the model's rows and variables that have the same names.
func (a *lpAnswer) prime(m *master.Model, s *decomp.Settings) {
	s.Duals = byName(a.Rows, a.Duals, len(m.Rows), m.RowName, 0)
	if len(a.Values) > 0 {
		s.Start = &decomp.Plan{Values: byName(a.Variables, a.Values, len(m.Vars), m.VarName, 0)}
	}
}

// byName lists, for each of n variables or rows, the value that goes with its name, or else the one for a newcomer.
func byName[Index master.Var | master.Row, T any](names []string, values []T, n int, name func(Index) string, newcomer T) []T {
	known := make(map[string]T, len(values))
	for i := range min(len(names), len(values)) {
		known[names[i]] = values[i]
	}
	matched := make([]T, n)
	for i := range matched {
		value, ok := known[name(Index(i))]
		if matched[i] = value; !ok {
			matched[i] = newcomer
		}
	}
	return matched
}

// solveFromBasis does without presolve, which would lose the basis.
func solveFromBasis(ctx context.Context, m *master.Model, s *master.Settings, basis master.Basis) (*master.Solution, error) {
	solver, err := master.NewSolver(m, s)
	if err == nil {
		err = solver.SetBasis(basis)
	}
	if err != nil {
		return nil, err
	}
	return solver.Solve(ctx)
}
