package main

import (
	"bufio"
	"io"
	"strings"

	"github.com/spf13/cobra"
)

func generateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "generate KIND",
		Short:   "Write a random instance, the same for the same seed",
		Example: "  colgen generate mcf --seed 7 --output network.txt",
		RunE: func(cmd *cobra.Command, _ []string) error {
			var kinds []string
			for _, kind := range cmd.Commands() {
				kinds = append(kinds, kind.Name())
			}
			return usagef("give one of the kinds %s", strings.Join(kinds, ", "))
		},
	}
	cmd.SetFlagErrorFunc(explainNumber)
	cmd.AddCommand(generators()...)
	return cmd
}

// generator makes a kind of "colgen generate" of a command that has Use, Short, Example and flags for its sizes.
// It adds --seed and --output.
func generator(cmd *cobra.Command, write func(w io.Writer, seed uint64) error) *cobra.Command {
	seed := cmd.Flags().Uint64("seed", 1, "the seed `N` of the random numbers")
	return fixedGenerator(cmd, func(w io.Writer) error { return write(w, *seed) })
}

// fixedGenerator is like generator, for a kind with nothing random in it.
func fixedGenerator(cmd *cobra.Command, write func(w io.Writer) error) *cobra.Command {
	var path string
	outputFlag(cmd, &path, "output", "write to `FILE` instead of standard output")
	cmd.Args, cmd.ValidArgsFunction = cobra.NoArgs, cobra.NoFileCompletions
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		j := newJob(cmd, sharedFlags{})
		if err := j.checkOutputs(cmd, nil); err != nil {
			return err
		}
		if path != "" {
			return j.write(path, write)
		}
		w := bufio.NewWriter(j.stdout)
		if err := write(w); err != nil {
			return err
		}
		return w.Flush()
	}
	return cmd
}
