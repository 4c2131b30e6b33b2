package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/master/modelfile"
	"github.com/colgen/colgen/master/textbook"
)

func generateKleeMinty() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "klee-minty",
		Short:   "A cube on which the most negative reduced cost takes 2^n - 1 pivots, as CPLEX LP",
		Example: "  colgen generate klee-minty --size 8 | colgen lp - --pivot dantzig",
	}
	size := cmd.Flags().Int("size", 5, "the dimension `N`, from 1 to 15")
	return fixedGenerator(cmd, func(w io.Writer) error {
		m, err := textbook.KleeMinty(*size)
		if err != nil {
			return usagef("--size: %v", err)
		}
		_, err = modelfile.Write(w, m, modelfile.LP) // its names are plain, so there are no warnings
		return err
	})
}
