package lp

import (
	"context"
	"strings"

	"github.com/colgen/colgen/cmd/colgen/internal/family/explicit"
	"github.com/colgen/colgen/cmd/colgen/internal/job"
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

// Warm takes the basis for the simplex method, and the values as a first solution for a search.
func (f *command) Warm(j *job.Job, m *master.Model, earlier *explicit.Answer, s *decomp.Settings) {
	earlier.Prime(m, s)
	if earlier.VariableBasis == "" {
		j.Warn(j.WarmPath + " has no basis, so the simplex method starts afresh")
		return
	}
	f.methods.basis = &master.Basis{
		Vars: explicit.ByName(earlier.Variables, readBasis(earlier.VariableBasis), len(m.Vars), m.VarName, master.AtLower),
		Rows: explicit.ByName(earlier.Rows, readBasis(earlier.RowBasis), len(m.Rows), m.RowName, master.Basic),
	}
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
