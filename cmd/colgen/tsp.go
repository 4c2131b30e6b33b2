package main

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/problems/tsp"
)

// tspFamily is colgen tsp.
type tspFamily struct {
	tourPath, startPath string
	start               []int // from --start or --warm
}

func (f *tspFamily) command() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "tsp FILE",
		Short: "Find a shortest round trip through all cities (TSPLIB or CSV)",
		Long: `Find a shortest round trip through all cities, and prove it.

FILE is a TSPLIB instance, symmetric or not; a CSV table of points with the columns x and y, or latitude and longitude,
and perhaps name; or a CSV table of distances with the names along its first row and first column.

A proof for more than some hundreds of cities can take very long. With --time-limit or --gap you get the best tour so
far, and a bound that no tour can beat. --relax gives the subtour (Held-Karp) bound alone, at any size.`,
		Example: `  colgen tsp capitals.csv --plot tour.svg
  colgen tsp drill.tsp --time-limit 30s --tour drill.tour
  colgen tsp drill.tsp --relax`,
		Args: files(1, 1),
	}
	outputFlag(cmd, &f.tourPath, "tour", "write the tour to `FILE`, in TSPLIB's form")
	inputFlag(cmd, &f.startPath, "start", "start from the tour in `FILE`, in TSPLIB's form")
	return cmd
}

func (f *tspFamily) check(j *job) error {
	if f.startPath != "" && j.warmPath != "" {
		return usagef("--start and --warm both give a tour to start from; choose one")
	}
	return nil
}

func (f *tspFamily) read(j *job) (*tsp.Instance, error) {
	in, err := tsp.Read(j.inputs[0].reader, j.inputs[0].name)
	if err != nil || f.startPath == "" {
		return in, err
	}
	file, err := j.open(f.startPath)
	if err != nil {
		return nil, err
	}
	f.start, err = tsp.ReadTour(file.reader, file.name)
	return in, err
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
	if sol.Relaxed != j.relax {
		return nil, fmt.Errorf("the solution disagrees with its own options on whether it is relaxed")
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
