package main

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
	"github.com/colgen/colgen/problems/vrp"
)

// vrpFamily is colgen vrp.
type vrpFamily struct {
	Customers int `json:"customers,omitempty"`
	Vehicles  int `json:"vehicles,omitempty"`

	routesPath string
	earlier    *vrp.Solution
	given      func(flag string) bool
}

func (f *vrpFamily) command() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "vrp FILE",
		Short: "Route vehicles with capacities and time windows (Solomon or VRPLIB)",
		Long: `Find the shortest routes on which equal vehicles from one depot serve every customer once, within their capacity
and the customers' time windows.

In a Solomon file a distance is the Euclidean one cut to one decimal, and any number of vehicles up to the file's may
be used. In VRPLIB, EUC_2D rounds to the nearest whole number. A distance is also a travel time. --relax gives the
bound of the linear program over all elementary routes, with no cuts.`,
		Example: `  colgen vrp testdata/bakery.vrp --plot routes.png
  colgen vrp R101.txt --customers 50 --solution stops.csv
  colgen vrp A-n32-k5.vrp --vehicles 5 --routes A-n32-k5.sol`,
		Args: files(1, 1),
	}
	cmd.Flags().IntVar(&f.Customers, "customers", 0, "serve only the first `N` customers")
	cmd.Flags().IntVar(&f.Vehicles, "vehicles", 0, "use exactly `K` vehicles, whatever the file says")
	outputFlag(cmd, &f.routesPath, "routes", "write the routes to `FILE`, in CVRPLIB's form")
	f.given = cmd.Flags().Changed
	return cmd
}

func (f *vrpFamily) check(j *job) error {
	switch {
	case f.given("customers") && f.Customers < 1:
		return usagef("--customers must be at least 1")
	case f.given("vehicles") && f.Vehicles < 1:
		return usagef("--vehicles must be at least 1")
	case j.relax && f.routesPath != "":
		return usagef("--routes needs whole routes, and --relax gives fractions; --solution writes those")
	}
	return nil
}

func (f *vrpFamily) read(j *job) (*vrp.Instance, error) {
	in, err := parse(j, j.inputs[0], vrp.Read)
	if err != nil {
		return nil, err
	}
	if f.Vehicles != 0 {
		in.MinVehicles, in.MaxVehicles = f.Vehicles, f.Vehicles
	}
	if f.Customers != 0 {
		if in, err = in.First(f.Customers); err != nil {
			return nil, fmt.Errorf("%s: %w", j.inputs[0].name, err)
		}
	}
	return in, nil
}

func (*vrpFamily) sense(*vrp.Instance) master.Sense { return master.Minimize }

func (f *vrpFamily) warm(_ *job, _ *vrp.Instance, earlier *vrp.Solution, _ *decomp.Settings) {
	f.earlier = earlier
}

func (f *vrpFamily) solve(ctx context.Context, _ *job, in *vrp.Instance, s *decomp.Settings) (*vrp.Solution, error) {
	return vrp.SolveFrom(ctx, in, f.earlier, s)
}

func (*vrpFamily) summary(sol *vrp.Solution) *decomp.Summary { return &sol.Summary }

func (*vrpFamily) oracles(_ *job, in *vrp.Instance) ([]pricing.Oracle, error) { return vrp.Oracles(in) }

func (f *vrpFamily) write(j *job, _ *vrp.Instance, sol *vrp.Solution) error {
	return j.write(f.routesPath, func(w io.Writer) error { return vrp.WriteRoutes(w, sol) })
}

func (*vrpFamily) verify(j *job, in *vrp.Instance, sol *vrp.Solution) (*master.Report, error) {
	if err := j.checkRelaxed(sol.Relaxed); err != nil {
		return nil, err
	}
	return vrp.Verify(in, sol)
}

func generateVRP() *cobra.Command {
	var recipe vrp.Recipe
	cmd := &cobra.Command{
		Use:     "vrp",
		Short:   "Customers scattered around a depot, as VRPLIB",
		Example: "  colgen generate vrp --customers 60 --windows | colgen vrp -",
	}
	cmd.Flags().IntVar(&recipe.Customers, "customers", 40, "the number `N` of customers")
	cmd.Flags().IntVar(&recipe.PerRoute, "per-route", 8, "about `N` customers fit in a vehicle")
	cmd.Flags().BoolVar(&recipe.Windows, "windows", false, "give the customers time windows")
	return generator(cmd, func(w io.Writer, seed uint64) error {
		recipe.Seed = seed
		in, err := vrp.Generate(recipe)
		if err != nil {
			return usagef("%v", err)
		}
		return vrp.Write(w, in)
	})
}
