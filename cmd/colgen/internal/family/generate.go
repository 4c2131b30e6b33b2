package family

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/cmd/colgen/internal/cli"
	"github.com/colgen/colgen/cmd/colgen/internal/job"
)

// Generator makes a kind of "colgen generate" of a command that has Use, Short, Example and flags for its sizes.
// It adds --seed and --output.
func Generator(cmd *cobra.Command, write func(w io.Writer, seed uint64) error) *cobra.Command {
	seed := cmd.Flags().Uint64("seed", 1, "the seed `N` of the random numbers")
	return FixedGenerator(cmd, func(w io.Writer) error { return write(w, *seed) })
}

// FixedGenerator is like Generator, for a kind with nothing random in it.
func FixedGenerator(cmd *cobra.Command, write func(w io.Writer) error) *cobra.Command {
	var path string
	cli.OutputFlag(cmd, &path, "output", "write to `FILE` instead of standard output")
	cmd.Args, cmd.ValidArgsFunction = cobra.NoArgs, cobra.NoFileCompletions
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		j := job.New(cmd, job.Flags{})
		if err := j.CheckOutputs(cmd, nil); err != nil {
			return err
		}
		err := j.WriteUnlessStopped(path, write)
		if errors.Is(err, job.ErrLimit) {
			return context.Cause(cmd.Context())
		}
		return err
	}
	return cmd
}
