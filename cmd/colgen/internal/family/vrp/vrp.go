package vrp

import (
	"context"
	"errors"
	"io"
	"math"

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
	Customers int     `json:"customers,omitempty"`
	Vehicles  int     `json:"vehicles,omitempty"`
	Round     string  `json:"round,omitempty"`
	Open      bool    `json:"open,omitempty"`
	Capacity  float64 `json:"capacity,omitempty"`
	Speed     float64 `json:"speed,omitempty"`

	fleetPath, distancesPath, durationsPath string
	routesPath, geoPath                     string

	instance *vrp.Instance // once it is read
	earlier  *vrp.Solution
	given    func(flag string) bool
}

var _ interface {
	family.Pricer[*vrp.Instance]
	family.Writer[*vrp.Instance, *vrp.Solution]
	family.WarmReader[*vrp.Solution]
	family.NativeVerifier[*vrp.Instance]
	family.Checker
} = (*command)(nil)

// New returns the family, with its flags at the defaults.
func New() family.Solver { return family.Of(new(command)) }

func (f *command) Command() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "vrp FILE",
		Short: "Route vehicles: capacities, time windows, depots, mixed fleets, pickups and prizes",
		Long: `Find the cheapest routes that serve the customers, with a bound on how much cheaper any could be. The file is
VRPLIB, a CSV of stops, or in the form of Solomon, Li and Lim, Cordeau or Golden. A CSV needs --capacity or --fleet.

Beyond about 100 customers, give a --time-limit. In a Solomon file a distance is the Euclidean one cut to one decimal,
and in VRPLIB, EUC_2D rounds to the nearest whole number. A distance is also a travel time, unless --speed or
--durations is given. --relax gives the bound of the linear program over all elementary routes, with no cuts.`,
		Example: `  colgen vrp testdata/bakery.vrp --plot routes.png
  colgen vrp testdata/stops.csv --fleet testdata/fleet.csv --speed 30 --solution plan.csv
  colgen vrp X-n1001-k43.vrp --time-limit 60 --routes X-n1001-k43.sol`,
		Args: cli.Files(1, 1),
	}
	flags := cmd.Flags()
	flags.IntVar(&f.Customers, "customers", 0, "serve only the first `N` customers")
	flags.IntVar(&f.Vehicles, "vehicles", 0, "use exactly `K` vehicles, whatever the file says")
	flags.StringVar(&f.Round, "round", "", "computed distances are `nearest`, truncate (to one decimal) or none; the default is the format's")
	flags.BoolVar(&f.Open, "open", false, "a route ends at its last customer")
	flags.Float64Var(&f.Capacity, "capacity", 0, "every vehicle carries `Q`")
	flags.Float64Var(&f.Speed, "speed", 0, "a travel time is the distance over `V`, which is per hour if the tables have clock times")
	cli.InputFlag(cmd, &f.fleetPath, "fleet", "a `FILE` with a row for each kind of vehicle")
	cli.InputFlag(cmd, &f.distancesPath, "distances", "a `FILE` of distances: a square table or a list of pairs")
	cli.InputFlag(cmd, &f.durationsPath, "durations", "a `FILE` of travel times, in the same form")
	cli.OutputFlag(cmd, &f.routesPath, "routes", "write the routes to `FILE`, in CVRPLIB's form")
	cli.OutputFlag(cmd, &f.geoPath, "geojson", "write the routes and stops to `FILE` as GeoJSON, if they have latitudes and longitudes")
	f.given = flags.Changed
	return cmd
}

func (f *command) Check(j *job.Job) error {
	_, known := roundings[f.Round]
	switch {
	case f.given("customers") && f.Customers < 1:
		return cli.Usagef("--customers must be at least 1")
	case f.given("vehicles") && f.Vehicles < 1:
		return cli.Usagef("--vehicles must be at least 1")
	case f.given("round") && !known:
		return cli.Usagef("--round must be nearest, truncate or none")
	case f.given("capacity") && !isPositive(f.Capacity), f.given("speed") && !isPositive(f.Speed):
		return cli.Usagef("--capacity and --speed must be positive numbers")
	case f.given("capacity") && f.fleetPath != "":
		return cli.Usagef("give either --capacity or --fleet, whose vehicles have their own")
	case f.given("speed") && f.durationsPath != "":
		return cli.Usagef("give either --speed or --durations")
	case j.Relax && f.routesPath != "":
		return cli.Usagef("--routes needs whole routes, and --relax gives fractions; --solution writes those")
	}
	return nil
}

func isPositive(x float64) bool { return x > 0 && !math.IsInf(x, 1) }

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

func (f *command) Write(j *job.Job, in *vrp.Instance, sol *vrp.Solution) error {
	return errors.Join(
		j.Write(f.routesPath, func(w io.Writer) error { return vrp.WriteRoutes(w, sol) }),
		j.Write(f.geoPath, func(w io.Writer) error { return writeGeoJSON(w, in, sol) }))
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
