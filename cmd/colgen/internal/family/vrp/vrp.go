package vrp

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/cmd/colgen/internal/cli"
	"github.com/colgen/colgen/cmd/colgen/internal/family"
	"github.com/colgen/colgen/cmd/colgen/internal/job"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
	"github.com/colgen/colgen/problems/vrp"
)

// A command is colgen vrp.
type command struct {
	Customers int `json:"customers,omitempty"`
	Vehicles  int `json:"vehicles,omitempty"`

	routesPath string
	earlier    *vrp.Solution
	given      func(flag string) bool
}

var _ interface {
	family.Pricer[*vrp.Instance]
	family.Writer[*vrp.Instance, *vrp.Solution]
	family.Checker
} = (*command)(nil)

// New returns the family, with its flags at the defaults.
func New() family.Solver { return family.Of(new(command)) }

func (f *command) Command() *cobra.Command {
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
		Args: cli.Files(1, 1),
	}
	cmd.Flags().IntVar(&f.Customers, "customers", 0, "serve only the first `N` customers")
	cmd.Flags().IntVar(&f.Vehicles, "vehicles", 0, "use exactly `K` vehicles, whatever the file says")
	cli.OutputFlag(cmd, &f.routesPath, "routes", "write the routes to `FILE`, in CVRPLIB's form")
	f.given = cmd.Flags().Changed
	return cmd
}

func (f *command) Check(j *job.Job) error {
	switch {
	case f.given("customers") && f.Customers < 1:
		return cli.Usagef("--customers must be at least 1")
	case f.given("vehicles") && f.Vehicles < 1:
		return cli.Usagef("--vehicles must be at least 1")
	case j.Relax && f.routesPath != "":
		return cli.Usagef("--routes needs whole routes, and --relax gives fractions; --solution writes those")
	}
	return nil
}

func (f *command) Read(j *job.Job) (*vrp.Instance, error) {
	in, err := job.Parse(j, j.Inputs[0], vrp.Read)
	if err != nil {
		return nil, err
	}
	if f.Vehicles != 0 {
		in.MinVehicles, in.MaxVehicles = f.Vehicles, f.Vehicles
	}
	if f.Customers != 0 {
		if in, err = in.First(f.Customers); err != nil {
			return nil, fmt.Errorf("%s: %w", j.Inputs[0].Name, err)
		}
	}
	return in, nil
}

func (*command) Sense(*vrp.Instance) master.Sense { return master.Minimize }

func (f *command) Warm(_ *job.Job, _ *vrp.Instance, earlier *vrp.Solution, _ *decomp.Settings) {
	f.earlier = earlier
}

func (f *command) Solve(ctx context.Context, _ *job.Job, in *vrp.Instance, s *decomp.Settings) (*vrp.Solution, error) {
	return vrp.SolveFrom(ctx, in, f.earlier, s)
}

func (*command) Summary(sol *vrp.Solution) *decomp.Summary { return &sol.Summary }

func (*command) Oracles(_ *job.Job, in *vrp.Instance) ([]pricing.Oracle, error) {
	return vrp.Oracles(in)
}

func (f *command) Write(j *job.Job, _ *vrp.Instance, sol *vrp.Solution) error {
	return j.Write(f.routesPath, func(w io.Writer) error { return vrp.WriteRoutes(w, sol) })
}

func (*command) Verify(j *job.Job, in *vrp.Instance, sol *vrp.Solution) (*master.Report, error) {
	if err := j.CheckRelaxed(sol.Relaxed); err != nil {
		return nil, err
	}
	return vrp.Verify(in, sol)
}

func generator() *cobra.Command {
	var recipe vrp.Recipe
	cmd := &cobra.Command{
		Use:     "vrp",
		Short:   "Customers scattered around a depot, as VRPLIB",
		Example: "  colgen generate vrp --customers 60 --windows | colgen vrp -",
	}
	cmd.Flags().IntVar(&recipe.Customers, "customers", 40, "the number `N` of customers")
	cmd.Flags().IntVar(&recipe.PerRoute, "per-route", 8, "about `N` customers fit in a vehicle")
	cmd.Flags().BoolVar(&recipe.Windows, "windows", false, "give the customers time windows")
	return family.Generator(cmd, func(w io.Writer, seed uint64) error {
		recipe.Seed = seed
		in, err := vrp.Generate(recipe)
		if err != nil {
			return cli.Usagef("%v", err)
		}
		return vrp.Write(w, in)
	})
}

func (*command) Generators() []*cobra.Command { return []*cobra.Command{generator()} }
