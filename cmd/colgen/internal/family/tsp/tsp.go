package tsp

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/cmd/colgen/internal/cli"
	"github.com/colgen/colgen/cmd/colgen/internal/family"
	"github.com/colgen/colgen/cmd/colgen/internal/job"
	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/problems/tsp"
)

// A command is colgen tsp.
type command struct {
	tourPath string
	start    []int // from --warm
}

var _ interface {
	family.WarmReader[*tsp.Solution]
	family.Writer[*tsp.Instance, *tsp.Solution]
} = (*command)(nil)

// New returns the family, with its flags at the defaults.
func New() family.Solver { return family.Of(new(command)) }

func (f *command) Command() *cobra.Command {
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
		Args: cli.Files(1, 1),
	}
	cli.OutputFlag(cmd, &f.tourPath, "tour", "write the tour to `FILE`, in TSPLIB's form")
	return cmd
}

func (*command) Read(j *job.Job) (*tsp.Instance, error) { return job.Parse(j, j.Inputs[0], tsp.Read) }

// ReadWarm lets --warm take a tour in TSPLIB's form, as --tour and other solvers write it.
func (*command) ReadWarm(j *job.Job, f *text.File) (*tsp.Solution, error) {
	tour, err := job.Parse(j, job.Input{Reader: strings.NewReader(f.Text), Name: f.Name}, tsp.ReadTour)
	return &tsp.Solution{Tour: tour}, err
}

func (f *command) Warm(j *job.Job, in *tsp.Instance, earlier *tsp.Solution, _ *decomp.Settings) {
	if len(earlier.Tour) == in.Cities() {
		f.start = earlier.Tour
	} else {
		j.Warn(fmt.Sprintf("%s is not used: its tour has %s, and the instance %d",
			j.WarmPath, report.Count(len(earlier.Tour), "city"), in.Cities()))
	}
}

func (*command) Sense(*tsp.Instance) master.Sense { return master.Minimize }

func (f *command) Solve(ctx context.Context, _ *job.Job, in *tsp.Instance, s *decomp.Settings) (*tsp.Solution, error) {
	return tsp.SolveFrom(ctx, in, &tsp.Solution{Tour: f.start}, s)
}

func (*command) Summary(sol *tsp.Solution) *decomp.Summary { return &sol.Summary }

func (f *command) Write(j *job.Job, in *tsp.Instance, sol *tsp.Solution) error {
	name := "tour"
	if in.Name != "" {
		name = in.Name + ".tour"
	}
	return j.Write(f.tourPath, func(w io.Writer) error { return tsp.WriteTour(w, name, sol.Tour) })
}

func (*command) Verify(j *job.Job, in *tsp.Instance, sol *tsp.Solution) (*master.Report, error) {
	if err := j.CheckRelaxed(sol.Relaxed); err != nil {
		return nil, err
	}
	return tsp.Verify(in, sol)
}

func generator() *cobra.Command {
	var recipe tsp.Recipe
	cmd := &cobra.Command{
		Use:     "tsp",
		Short:   "Random cities in a square, in TSPLIB's form",
		Example: "  colgen generate tsp --cities 200 | colgen tsp -",
	}
	cmd.Flags().IntVar(&recipe.Cities, "cities", 100, "the number `N` of cities")
	cmd.Flags().IntVar(&recipe.Clusters, "clusters", 0, "gather the cities around `N` centres")
	cmd.Flags().BoolVar(&recipe.Directed, "directed", false, "make the distances differ by direction")
	return family.Generator(cmd, func(w io.Writer, seed uint64) error {
		recipe.Seed = seed
		in, err := tsp.Generate(recipe)
		if err != nil {
			return cli.Usagef("%v", err)
		}
		return tsp.Write(w, in)
	})
}

func (*command) Generators() []*cobra.Command { return []*cobra.Command{generator()} }
