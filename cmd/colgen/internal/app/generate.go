package app

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/cmd/colgen/internal/cli"
)

func (a App) generateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "generate KIND",
		Short:   "Write a random instance, the same for the same seed",
		Example: "  colgen generate mcf --seed 7 --output network.txt",
		RunE: func(cmd *cobra.Command, _ []string) error {
			var kinds []string
			for _, kind := range cmd.Commands() {
				kinds = append(kinds, kind.Name())
			}
			return cli.Usagef("give one of the kinds %s", strings.Join(kinds, ", "))
		},
	}
	cmd.SetFlagErrorFunc(cli.ExplainNumber)
	for _, newSolver := range a {
		cmd.AddCommand(newSolver().Generators()...)
	}
	return cmd
}
