package mcf

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/cmd/colgen/internal/cli"
	"github.com/colgen/colgen/cmd/colgen/internal/family"
	"github.com/colgen/colgen/cmd/colgen/internal/job"
	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
	"github.com/colgen/colgen/problems/mcf"
)

// A command is colgen mcf.
type command struct {
	Objective    string  `json:"objective"`
	DemandScale  float64 `json:"demand_scale"`
	ThroughZones bool    `json:"through_zones"`
	Undirected   bool    `json:"undirected"`

	// These are left out at their defaults, so that a checkpoint or a solution without them has the same options.
	TollWeight     float64 `json:"toll_weight,omitempty"`
	DistanceWeight float64 `json:"distance_weight,omitempty"`
	OverflowCost   float64 `json:"overflow_cost,omitempty"`
	MaxHops        int     `json:"max_hops,omitempty"`
	Unsplittable   bool    `json:"unsplittable,omitempty"`

	given func(flag string) bool

	nodesPath, pathsPath, geoJSONPath string

	places  *nodePlaces // or nil
	earlier *mcf.Solution
}

var _ interface {
	family.Modeller[*mcf.Instance]
	family.Pricer[*mcf.Instance]
	family.Writer[*mcf.Instance, *mcf.Solution]
	family.Checker
	family.Drafter[*mcf.Solution]
	family.RelativeGapper[*mcf.Solution]
} = (*command)(nil)

// New returns the family, with its flags at the defaults.
func New() family.Solver { return family.Of(new(command)) }

func (f *command) Command() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "mcf NETWORK [DEMANDS]",
		Short: "Route demands through a network with capacities",
		Long: `Mcf solves a multicommodity flow problem, and shows which arcs are the bottlenecks.

The input is a pair of CSV files (from, to, cost, capacity; and from, to, demand), a pair of TNTP files, GMNS tables,
or one Larsson-Yuan, DIMACS or SNDlib file. The objectives are:

  cost         route every demand in full at the least cost
  concurrent   the largest factor by which all demands can be multiplied and still fit
  throughput   the most flow in total, no commodity above its demand
  equilibrium  no traveller can do better alone, where an arc takes cost * (1 + b * (load / capacity)^power)
  system       the least total travel time, at those same times

A column max_cost or max_delay among the demands limits each of a demand's paths. --relax and --node-limit change the
answer only with --unsplittable.`,
		Example: `  colgen mcf roads.csv demands.csv
  colgen mcf roads.csv demands.csv --objective concurrent --plot loads.png --nodes places.csv
  colgen mcf SiouxFalls_net.tntp SiouxFalls_trips.tntp --demand-scale 0.5 --solution answer.json
  colgen mcf SiouxFalls_net.tntp SiouxFalls_trips.tntp --objective equilibrium --solution links.csv`,
		Args: cli.Files(1, 2),
	}
	cli.ChoiceFlag(cmd, &f.Objective, "objective", "what to optimise", "cost", "concurrent", "throughput", "equilibrium", "system")
	cmd.Flags().Float64Var(&f.DemandScale, "demand-scale", 1, "multiply every demand by `F`")
	cmd.Flags().BoolVar(&f.ThroughZones, "through-zones", false, "let paths pass through the zones of a TNTP network")
	cmd.Flags().BoolVar(&f.Undirected, "undirected", false, "use each arc both ways; the two directions share its capacity")
	cmd.Flags().Float64Var(&f.TollWeight, "toll-weight", 0, "add `F` times an arc's toll to its cost")
	cmd.Flags().Float64Var(&f.DistanceWeight, "distance-weight", 0, "add `F` times an arc's length to its cost")
	cmd.Flags().Float64Var(&f.OverflowCost, "overflow-cost", 0, "let an arc exceed its capacity at `C` a unit")
	cmd.Flags().IntVar(&f.MaxHops, "max-hops", 0, "let no path have more than `N` arcs")
	cmd.Flags().BoolVar(&f.Unsplittable, "unsplittable", false, "send each demand along one path")
	f.given = cmd.Flags().Changed
	cli.InputFlag(cmd, &f.nodesPath, "nodes", "read the nodes' coordinates from `FILE`, for --plot and --geojson")
	cli.OutputFlag(cmd, &f.geoJSONPath, "geojson", "write the arcs and their loads to `FILE` (.geojson or .json), for a GIS", ".geojson", ".json")
	cli.OutputFlag(cmd, &f.pathsPath, "paths", "write every path and its flow to `FILE` (.csv)", ".csv")
	return cmd
}

func (f *command) Check(j *job.Job) error {
	positive := func(x float64) bool { return x > 0 && !math.IsInf(x, 1) }
	traffic := f.Objective == mcf.Equilibrium.String() || f.Objective == mcf.System.String()
	switch {
	case !positive(f.DemandScale):
		return cli.Usagef("--demand-scale %v must be a positive number", f.DemandScale)
	case f.TollWeight != 0 && !positive(f.TollWeight):
		return cli.Usagef("--toll-weight %v must be a number that is not negative", f.TollWeight)
	case f.DistanceWeight != 0 && !positive(f.DistanceWeight):
		return cli.Usagef("--distance-weight %v must be a number that is not negative", f.DistanceWeight)
	case f.given("overflow-cost") && !positive(f.OverflowCost):
		return cli.Usagef("--overflow-cost %v must be a positive number", f.OverflowCost)
	case f.OverflowCost > 0 && f.Objective != mcf.Cost.String():
		return cli.Usagef("--overflow-cost goes with --objective cost, not with %s", f.Objective)
	case f.given("max-hops") && f.MaxHops < 1:
		return cli.Usagef("--max-hops %d must be at least 1", f.MaxHops)
	case f.Unsplittable && traffic:
		return cli.Usagef("--unsplittable does not go with --objective %s, whose travellers spread over many paths", f.Objective)
	case j.ModelPath != "" && (traffic || f.Unsplittable || f.MaxHops > 0):
		return cli.Usagef("--write-model writes a linear model of flows on arcs, which cannot hold travel times, --max-hops or --unsplittable")
	case f.nodesPath != "" && j.PlotPath == "" && f.geoJSONPath == "":
		return cli.Usagef("--nodes places the nodes in a picture; add --plot FILE or --geojson FILE")
	case f.geoJSONPath != "" && f.nodesPath == "":
		return cli.Usagef("--geojson needs the latitude and longitude of the nodes; add --nodes FILE")
	}
	return nil
}

func (f *command) Read(j *job.Job) (*mcf.Instance, error) {
	network := j.Inputs[0]
	if f.Undirected {
		network.Reader = text.Without(network.Reader, "oneway") // every arc has its way back already
	}
	in, err := job.Parse(j, network, mcf.ReadNetwork)
	switch {
	case err != nil:
		return nil, err
	case in.Demands != nil && len(j.Inputs) == 2:
		return nil, fmt.Errorf("%s has demands of its own; give it alone", network.Name)
	case in.Demands == nil && len(j.Inputs) == 1:
		return nil, fmt.Errorf("%s has no demands; give a file of demands after it", network.Name)
	case in.Demands == nil:
		warnings, err := in.ReadDemands(j.Inputs[1].Reader, j.Inputs[1].Name)
		if err != nil {
			return nil, err
		}
		j.Warn(warnings...)
	}
	if in.Undirected && !f.Undirected {
		j.Warn(network.Name + ": each link is used one way, from its first node; --undirected uses it both ways")
	}
	if in.Objective == mcf.Throughput && f.Objective == mcf.Cost.String() {
		f.Objective = mcf.Throughput.String()
		j.Warn(network.Name + " is a maximum flow, so it is solved with --objective throughput")
	}
	in.Undirected, in.Unsplittable, in.MaxHops = f.Undirected, f.Unsplittable, f.MaxHops
	in.TollWeight, in.DistanceWeight, in.OverflowCost = f.TollWeight, f.DistanceWeight, f.OverflowCost
	if err := in.Objective.UnmarshalText([]byte(f.Objective)); err != nil {
		return nil, err
	}
	for k := range in.Demands {
		in.Demands[k].Amount *= f.DemandScale
	}
	if f.ThroughZones && !slices.ContainsFunc(in.Nodes, func(n mcf.Node) bool { return n.Zone }) {
		j.Warn("--through-zones changes nothing, as " + network.Name + " closes no zone to paths")
	}
	names := make([]string, len(in.Nodes))
	for v, node := range in.Nodes {
		names[v], in.Nodes[v].Zone = node.Name, node.Zone && !f.ThroughZones
	}
	if a, b, ok := text.Lookalikes(names); ok {
		j.Warn(fmt.Sprintf("%q and %q are taken as two nodes", a, b))
	}
	keepWhatCounts(j, in, network.Name)
	if f.nodesPath != "" {
		f.places, err = readNodePlaces(j, f.nodesPath, in)
	}
	if err == nil && f.geoJSONPath != "" && !f.places.geographic {
		err = fmt.Errorf("%s has no latitude and longitude, which --geojson needs", f.nodesPath)
	}
	return in, err
}

func isTraffic(in *mcf.Instance) bool {
	return in.Objective == mcf.Equilibrium || in.Objective == mcf.System
}

// keepWhatCounts clears the data of the arcs that this run does not use, so that it is no part of the instance's hash.
// It warns of a weight on data that the network lacks.
func keepWhatCounts(j *job.Job, in *mcf.Instance, network string) {
	if in.TollWeight != 0 && !slices.ContainsFunc(in.Arcs, func(a mcf.Arc) bool { return a.Toll != 0 }) {
		j.Warn("--toll-weight changes nothing, as " + network + " has no tolls")
	}
	if in.DistanceWeight != 0 && !slices.ContainsFunc(in.Arcs, func(a mcf.Arc) bool { return a.Length != 0 }) {
		j.Warn("--distance-weight changes nothing, as " + network + " has no lengths")
	}
	delays := slices.ContainsFunc(in.Demands, func(d mcf.Demand) bool { return d.MaxDelay > 0 })
	for a := range in.Arcs {
		arc := &in.Arcs[a]
		if in.TollWeight == 0 {
			arc.Toll = 0
		}
		if in.DistanceWeight == 0 {
			arc.Length = 0
		}
		if !delays {
			arc.Delay = 0
		}
		if !isTraffic(in) {
			arc.BPR = nil
		}
	}
}

func (f *command) Sense(in *mcf.Instance) master.Sense { return in.Objective.Sense() }

func (f *command) HasDraft(sol *mcf.Solution) bool { return sol.Overloads != nil }

func (f *command) RelativeGap(sol *mcf.Solution) *float64 { return sol.RelativeGap }

func (f *command) Solve(ctx context.Context, _ *job.Job, in *mcf.Instance, s *decomp.Settings) (*mcf.Solution, error) {
	return mcf.SolveFrom(ctx, in, f.earlier, s)
}

func (f *command) Warm(_ *job.Job, _ *mcf.Instance, earlier *mcf.Solution, _ *decomp.Settings) {
	f.earlier = earlier
}

func (f *command) Summary(sol *mcf.Solution) *decomp.Summary { return &sol.Summary }

func (f *command) Model(in *mcf.Instance) (*master.Model, error) { return mcf.Model(in) }

func (f *command) Oracles(_ *job.Job, in *mcf.Instance) ([]pricing.Oracle, error) {
	return mcf.Oracles(in)
}

func (f *command) Verify(j *job.Job, in *mcf.Instance, sol *mcf.Solution) (*master.Report, error) {
	if in.Unsplittable {
		if err := j.CheckRelaxed(sol.Relaxed); err != nil {
			return nil, err
		}
	}
	return mcf.Verify(in, sol)
}

func generator() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "mcf",
		Short:   "A road-like network with demands that fit, as a Larsson-Yuan file",
		Example: "  colgen generate mcf --nodes 400 --demands 2000 | colgen mcf -",
	}
	nodes := cmd.Flags().Int("nodes", 100, "the number `N` of nodes")
	demands := cmd.Flags().Int("demands", 300, "the number `N` of demands")
	return family.Generator(cmd, func(w io.Writer, seed uint64) error {
		in, err := mcf.Generate(mcf.Recipe{Seed: seed, Nodes: *nodes, Demands: *demands})
		if err != nil {
			return cli.Usagef("%v", err)
		}
		return mcf.Write(w, in)
	})
}

func (*command) Generators() []*cobra.Command { return []*cobra.Command{generator()} }
