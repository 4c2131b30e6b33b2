package main

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/problems/tsp"
)

// tspFamily is colgen tsp.
type tspFamily struct {
	tourPath string
	start    []int // from --warm
}

func (f *tspFamily) command() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "tsp FILE",
		Short: "Find a shortest round trip through all cities (TSPLIB or CSV)",
		Long: `Find a shortest round trip through all cities, and prove it.

FILE is a TSPLIB instance, symmetric or not; a CSV table of points with the columns x and y, or latitude and longitude,
and perhaps name; or a CSV table of distances with the names along its first row and first column.

A proof for more than some hundreds of cities can take very long. With --time-limit or --gap you get the best tour so
far, and a bound that no tour can beat. --relax gives the subtour (Held-Karp) bound alone, at any size.
--warm also takes a tour in TSPLIB's form; the answer is never longer than that tour.`,
		Example: `  colgen tsp capitals.csv --plot tour.svg
  colgen tsp drill.tsp --time-limit 30s --tour drill.tour
  colgen tsp drill.tsp --relax`,
		Args: files(1, 1),
	}
	outputFlag(cmd, &f.tourPath, "tour", "write the tour to `FILE`, in TSPLIB's form")
	return cmd
}

func (*tspFamily) read(j *job) (*tsp.Instance, error) { return parse(j, j.inputs[0], tsp.Read) }

// readWarm lets --warm take a tour in TSPLIB's form, as --tour and other solvers write it.
func (*tspFamily) readWarm(j *job, f *text.File) (*tsp.Solution, error) {
	tour, err := parse(j, input{strings.NewReader(f.Text), f.Name}, tsp.ReadTour)
	return &tsp.Solution{Tour: tour}, err
}

func (f *tspFamily) warm(j *job, in *tsp.Instance, earlier *tsp.Solution, _ *decomp.Settings) {
	if len(earlier.Tour) == in.Cities() {
		f.start = earlier.Tour
	} else {
		j.warn(fmt.Sprintf("%s is not used: its tour has %s, and the instance %d",
			j.warmPath, count(len(earlier.Tour), "city"), in.Cities()))
	}
}

func (*tspFamily) sense(*tsp.Instance) master.Sense { return master.Minimize }

func (f *tspFamily) solve(ctx context.Context, _ *job, in *tsp.Instance, s *decomp.Settings) (*tsp.Solution, error) {
	return tsp.SolveFrom(ctx, in, &tsp.Solution{Tour: f.start}, s)
}

func (*tspFamily) summary(sol *tsp.Solution) *decomp.Summary { return &sol.Summary }

func (f *tspFamily) write(j *job, in *tsp.Instance, sol *tsp.Solution) error {
	name := "tour"
	if in.Name != "" {
		name = in.Name + ".tour"
	}
	return j.write(f.tourPath, func(w io.Writer) error { return tsp.WriteTour(w, name, sol.Tour) })
}

func (*tspFamily) verify(j *job, in *tsp.Instance, sol *tsp.Solution) (*master.Report, error) {
	if err := j.checkRelaxed(sol.Relaxed); err != nil {
		return nil, err
	}
	return tsp.Verify(in, sol)
}

func generateTSP() *cobra.Command {
	var recipe tsp.Recipe
	cmd := &cobra.Command{
		Use:     "tsp",
		Short:   "Random cities in a square, in TSPLIB's form",
		Example: "  colgen generate tsp --cities 200 | colgen tsp -",
	}
	cmd.Flags().IntVar(&recipe.Cities, "cities", 100, "the number `N` of cities")
	cmd.Flags().IntVar(&recipe.Clusters, "clusters", 0, "gather the cities around `N` centres")
	cmd.Flags().BoolVar(&recipe.Directed, "directed", false, "make the distances differ by direction")
	return generator(cmd, func(w io.Writer, seed uint64) error {
		recipe.Seed = seed
		in, err := tsp.Generate(recipe)
		if err != nil {
			return usagef("%v", err)
		}
		return tsp.Write(w, in)
	})
}
