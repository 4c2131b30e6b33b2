package lp

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/cmd/colgen/internal/cli"
	"github.com/colgen/colgen/cmd/colgen/internal/family"
	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/modelfile"
	"github.com/colgen/colgen/master/textbook"
)

func planGenerator() *cobra.Command {
	const largest = 1_000_000
	cmd := &cobra.Command{
		Use:     "lp",
		Short:   "A production plan: products that share scarce resources (CPLEX LP)",
		Example: "  colgen generate lp --products 40 --resources 10 --output plan.lp",
	}
	products := cmd.Flags().Int("products", 100, "the number `N` of variables")
	resources := cmd.Flags().Int("resources", 30, "the number `N` of rows")
	integer := cmd.Flags().Bool("integer", false, "make the products in whole numbers")
	return family.Generator(cmd, func(w io.Writer, seed uint64) error {
		if min(*products, *resources) < 1 || max(*products, *resources) > largest {
			return cli.Usagef("--products and --resources must be between 1 and %s", report.Num(largest))
		}
		_, err := modelfile.Write(w, productionPlan(*products, *resources, *integer, seed), modelfile.LP)
		return err
	})
}

// productionPlan has an optimum: making nothing is feasible, and every product uses some resource.
func productionPlan(products, resources int, integer bool, seed uint64) *master.Model {
	const usesEach = 4
	rng := rand.New(rand.NewPCG(seed, 0))
	m := &master.Model{Sense: master.Maximize}
	for i := range resources {
		m.AddRow(fmt.Sprint("resource", i+1), math.Inf(-1), float64(100+rng.IntN(900)))
	}
	for j := range products {
		v := m.NonNegative(fmt.Sprint("product", j+1), float64(1+rng.IntN(20)))
		m.Vars[v].Integer = integer
		for range usesEach {
			row, amount := &m.Rows[rng.IntN(resources)], float64(1+rng.IntN(9))
			row.Terms = append(row.Terms, v.Times(amount))
			m.Vars[v].Cost += amount
		}
	}
	return m
}

func kleeMintyGenerator() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "klee-minty",
		Short:   "A cube on which the most negative reduced cost takes 2^n - 1 pivots, as CPLEX LP",
		Example: "  colgen generate klee-minty --size 8 | colgen lp - --pivot dantzig",
	}
	size := cmd.Flags().Int("size", 5, "the dimension `N`, from 1 to 15")
	return family.FixedGenerator(cmd, func(w io.Writer) error {
		m, err := textbook.KleeMinty(*size)
		if err != nil {
			return cli.Usagef("--size: %v", err)
		}
		_, err = modelfile.Write(w, m, modelfile.LP) // its names are plain, so there are no warnings
		return err
	})
}
