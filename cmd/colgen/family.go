package main

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// A family is one solving command: what is particular to instances of type I and their solutions of type S.
// Everything else, from the shared flags to the solution file, is in [flow].
//
// A family is a pointer to a struct that holds its own flags. The exported fields are those that define the problem.
// They travel as JSON, in the solution file and to workers, where read must build the same instance from them.
// S travels as JSON too, so it must hold no infinity or NaN outside its summary.
type family[I, S any] interface {
	// command gives Use, Short, Long, Example and Args, and the family's own flags.
	command() *cobra.Command

	// read builds the instance from j.inputs. Its exported fields, but for a Name at the top, make its hash.
	read(j *job) (I, error)

	sense(in I) master.Sense

	// warm prepares the solve from the solution that --warm names, which is to a similar instance.
	warm(j *job, in I, earlier S, s *decomp.Settings)

	solve(ctx context.Context, j *job, in I, s *decomp.Settings) (S, error)

	// summary points at the summary within a solution.
	summary(sol S) *decomp.Summary

	// report describes an answer of any status. It starts with r.headline.
	report(r *report, in I, sol S)

	// table writes the main table of an answer that has a solution.
	table(t *table, in I, sol S)

	// plot draws an answer of any status. An error says why there is nothing to draw, and is only a warning.
	plot(in I, sol S) (*picture, error)

	// verify checks a solution read from a file, with its summary. Of j it may use relax and gap.
	verify(j *job, in I, sol S) (*master.Report, error)
}

// A family with any of the following methods gets the flag or the step that goes with it.
type (
	// A checker refuses combinations of flags, with usagef, before anything is read.
	checker interface {
		check(j *job) error
	}

	// A writer writes the files of its own output flags, with j.write, when the answer has a solution.
	writer[I, S any] interface {
		write(j *job, in I, sol S) error
	}

	// A modeller has --write-model.
	modeller[I any] interface {
		model(in I) (*master.Model, error)
	}

	// A warmReader takes for --warm an answer in its field's own format, beside a solution file.
	warmReader[S any] interface {
		readWarm(j *job, f *text.File) (S, error)
	}

	// A pricer has --nats. It builds the oracles of the subproblems, in order, for a worker. Of j it may use relax.
	pricer[I any] interface {
		oracles(j *job, in I) ([]pricing.Oracle, error)
	}
)

// A solver is a family with its types hidden.
type solver interface {
	command() *cobra.Command
	verify(j *job, file *solutionFile) (*master.Report, error)
	oracles(j *job, options json.RawMessage) ([]pricing.Oracle, error)
}

func solverOf[I, S any](f family[I, S]) solver { return &flow[I, S]{family: f} }

// solverNamed returns a new solver with the given command's name, and that command.
func solverNamed(name string) (solver, *cobra.Command, error) {
	for _, s := range solvers() {
		if cmd := s.command(); cmd.Name() == name {
			return s, cmd, nil
		}
	}
	return nil, nil, fmt.Errorf("this version of colgen has no command %q", name)
}
