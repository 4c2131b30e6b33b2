// Colgen solves network flows, tours, vehicle routes, cutting stock and linear and integer models, and checks the
// proofs of its answers. Run "colgen --help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/internal/text"
)

const (
	exitFailure = 1
	exitUsage   = 2
	exitLimit   = 3
)

var (
	errInterrupted = errors.New("interrupted")
	errTimeLimit   = errors.New("time limit")

	// errLimit ends a command that has reported an answer with the status "limit".
	errLimit = errors.New("stopped at a limit")
)

func main() {
	tuneHeap()
	os.Exit(execute(interruptible(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// interruptible returns a context that the first Ctrl-C or SIGTERM ends. The second ends the process.
func interruptible() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	go func() { // Notify waits for a new thread, which a short run need not
		signals := make(chan os.Signal, 1)
		signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
		<-signals
		signal.Stop(signals)
		cancel(errInterrupted)
	}()
	return ctx
}

// execute runs a command line and returns its exit code.
func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := rootCommand()
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	accepted := false // cobra's own errors, which are all about usage, come before this hook
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		accepted = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case errors.Is(err, errLimit):
		return exitLimit
	}
	printMessage(stderr, "colgen: "+err.Error())
	if accepted && !errors.As(err, new(usageError)) {
		return exitFailure
	}
	fmt.Fprintf(stderr, "Run \"%s --help\" for usage.\n", cmd.CommandPath())
	return exitUsage
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "colgen",
		Short: "Solve flows, tours, routes, cutting stock and linear models, with proofs",
		Long: `Colgen solves network flows, tours, vehicle routes, cutting stock, and linear and integer models by column
generation. It recognises a file by its content; any input may be compressed with gzip, and - is standard input.

Exit code: 0 for optimal, infeasible or unbounded; 1 for an error; 2 for wrong usage; 3 for a stop at a limit.`,
		Example: `  colgen generate mcf --output network.txt
  colgen mcf network.txt --solution answer.json
  colgen verify answer.json network.txt`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddGroup(&cobra.Group{ID: "solve", Title: "Solving:"})
	for _, s := range solvers() {
		cmd := s.command()
		cmd.GroupID = "solve"
		root.AddCommand(cmd)
	}
	root.AddCommand(verifyCommand(), generateCommand(), workerCommand())
	return root
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// A usageError is a mistake on the command line, as opposed to one in a file.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// printMessage prints lines that may hold a user's names, so that none of them acts on the terminal.
func printMessage(w io.Writer, message string) {
	for line := range strings.SplitSeq(strings.TrimRight(message, "\n"), "\n") {
		fmt.Fprintln(w, text.Printable(strings.ReplaceAll(line, "\t", "  ")))
	}
}
