package app

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/cmd/colgen/internal/cli"
	"github.com/colgen/colgen/cmd/colgen/internal/family"
	"github.com/colgen/colgen/cmd/colgen/internal/job"
	"github.com/colgen/colgen/cmd/colgen/internal/report"
)

// The exit codes, beside 0.
const (
	ExitFailure = 1
	ExitUsage   = 2
	ExitLimit   = 3
)

// An App is the colgen command, given as its families. Each call of one returns a new value, with its flags at the defaults.
type App []func() family.Solver

// Main runs the command line of this process, and exits.
func (a App) Main() {
	job.TuneHeap()
	os.Exit(a.Execute(job.Interruptible(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// Execute runs a command line and returns its exit code.
func (a App) Execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := a.Root()
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	accepted := false // cobra's own errors, which are all about usage, come before this hook
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		accepted = err == nil
		for _, warning := range cli.Repeated(cmd, args) {
			report.Message(stderr, "warning: "+warning)
		}
		return err
	}
	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case errors.Is(err, job.ErrLimit):
		return ExitLimit
	}
	report.Message(stderr, "colgen: "+err.Error())
	if accepted && !errors.As(err, new(cli.UsageError)) {
		return ExitFailure
	}
	fmt.Fprintf(stderr, "Run \"%s --help\" for usage.\n", cmd.CommandPath())
	return ExitUsage
}

// Root builds the tree of commands.
func (a App) Root() *cobra.Command {
	root := &cobra.Command{
		Use:   "colgen",
		Short: "Solve flows, tours, routes, cutting stock and linear models, with proofs",
		Long: `Colgen solves network flows, tours, vehicle routes, cutting stock, and linear and integer models by column
generation. It recognises a file by its content; any input may be compressed with gzip, and - is standard input.

Exit code: 0 for optimal, infeasible or unbounded; 1 for an error; 2 for wrong usage; 3 for a stop at a limit.`,
		Example: `  colgen generate mcf --output network.txt
  colgen mcf network.txt --solution answer.json
  colgen verify answer.json network.txt`,
		Version:       cli.Version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddGroup(&cobra.Group{ID: "solve", Title: "Solving:"})
	for _, newSolver := range a {
		cmd := newSolver().Command()
		cmd.GroupID = "solve"
		root.AddCommand(cmd)
	}
	root.AddCommand(a.verifyCommand(), a.generateCommand(), a.workerCommand())
	return root
}

// solverNamed returns a new solver with the given command's name, and that command.
func (a App) solverNamed(name string) (family.Solver, *cobra.Command, error) {
	for _, newSolver := range a {
		s := newSolver()
		cmd := s.Command()
		if cmd.Name() == name {
			return s, cmd, nil
		}
	}
	return nil, nil, fmt.Errorf("this version of colgen has no command %q", name)
}
