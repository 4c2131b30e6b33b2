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

	nodesPath, pathsPath string

	places  nodePlaces
	earlier *mcf.Solution
}

var _ interface {
	family.Modeller[*mcf.Instance]
	family.Pricer[*mcf.Instance]
	family.Writer[*mcf.Instance, *mcf.Solution]
	family.Checker
} = (*command)(nil)

// New returns the family, with its flags at the defaults.
func New() family.Solver { return family.Of(new(command)) }

func (f *command) Command() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "mcf NETWORK [DEMANDS]",
		Short: "Route demands through a network with capacities",
		Long: `Mcf solves a multicommodity flow problem, and shows which arcs are the bottlenecks.

The input is a pair of CSV files (from, to, cost, capacity; and from, to, demand), a pair of TNTP files, or one
Larsson-Yuan file. The objectives are:

  cost        route every demand in full at the least cost
  concurrent  the largest factor by which all demands can be multiplied and still fit
  throughput  the most flow in total, no commodity above its demand

A flow may split, so the problem is linear. --relax and --node-limit are accepted, for scripts that give them to every
command, and leave the answer as it is.`,
		Example: `  colgen mcf roads.csv demands.csv
  colgen mcf roads.csv demands.csv --objective concurrent --plot loads.png --nodes places.csv
  colgen mcf SiouxFalls_net.tntp SiouxFalls_trips.tntp --demand-scale 0.5 --solution answer.json`,
		Args: cli.Files(1, 2),
	}
	cli.ChoiceFlag(cmd, &f.Objective, "objective", "what to optimise", "cost", "concurrent", "throughput")
	cmd.Flags().Float64Var(&f.DemandScale, "demand-scale", 1, "multiply every demand by `F`")
	cmd.Flags().BoolVar(&f.ThroughZones, "through-zones", false, "let paths pass through the zones of a TNTP network")
	cmd.Flags().BoolVar(&f.Undirected, "undirected", false, "use each arc both ways; the two directions share its capacity")
	cli.InputFlag(cmd, &f.nodesPath, "nodes", "read the nodes' coordinates from `FILE`, so that --plot draws a map")
	cli.OutputFlag(cmd, &f.pathsPath, "paths", "write every path and its flow to `FILE` (.csv)", ".csv")
	return cmd
}

func (f *command) Check(j *job.Job) error {
	if !(f.DemandScale > 0) || math.IsInf(f.DemandScale, 1) {
		return cli.Usagef("--demand-scale %v must be a positive number", f.DemandScale)
	}
	if f.nodesPath != "" && j.PlotPath == "" {
		return cli.Usagef("--nodes places the nodes in a picture; add --plot FILE")
	}
	return nil
}

func (f *command) Read(j *job.Job) (*mcf.Instance, error) {
	network := j.Inputs[0]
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
	in.Undirected = f.Undirected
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
	if f.nodesPath != "" {
		f.places, err = readNodePlaces(j, f.nodesPath, in)
	}
	return in, err
}

func (f *command) Sense(in *mcf.Instance) master.Sense {
	if in.Objective == mcf.Cost {
		return master.Minimize
	}
	return master.Maximize
}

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

func (f *command) Verify(_ *job.Job, in *mcf.Instance, sol *mcf.Solution) (*master.Report, error) {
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
