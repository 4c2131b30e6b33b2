package vrp

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/colgen/colgen/internal/text"
)

// WriteRoutes writes a solution in CVRPLIB's form: a line "Route #1: 5 3 7" for each route, and then the cost.
// With a Fleet, route k is that of vehicle number k, and a vehicle that is not used has an empty one.
func WriteRoutes(w io.Writer, s *Solution) error {
	if s == nil || math.IsInf(s.Objective, 0) {
		return errors.New("there are no routes to write")
	}
	out := bufio.NewWriter(w)
	number := 0
	for _, route := range s.Routes {
		if math.Abs(route.Use-1) > proofTolerance {
			return errors.New("the routes are used in fractions, which CVRPLIB's form cannot hold")
		}
		for number++; number < route.Number; number++ {
			fmt.Fprintf(out, "Route #%d:\n", number)
		}
		fmt.Fprintf(out, "Route #%d:", number)
		for _, v := range route.Customers {
			fmt.Fprintf(out, " %d", v)
		}
		fmt.Fprintln(out)
	}
	fmt.Fprintf(out, "Cost %.13g\n", s.Objective)
	return out.Flush()
}

// Write writes an instance as VRPLIB, which has no place for MinVehicles. It refuses an instance that has any
// of the features from Stops on.
func Write(w io.Writer, in *Instance) error {
	if err := in.validate(); err != nil {
		return err
	}
	if in.Stops != nil || in.Fleet != nil || in.Durations != nil || in.Depots > 1 || in.Speed != 0 || in.Geographic || in.Open || in.Backhauls {
		return errors.New("only an instance with one depot, equal vehicles and plain customers can be written")
	}
	weights := "EXPLICIT"
	for name, rounding := range vrplibRoundings {
		if in.Distances == nil && rounding == in.Rounding && name != "EXPLICIT" {
			weights = name
		}
	}
	kind := "CVRP"
	if in.Windows != nil {
		kind = "VRPTW"
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "NAME : %s\nTYPE : %s\nDIMENSION : %d\nCAPACITY : %s\nEDGE_WEIGHT_TYPE : %s\n",
		text.Printable(in.Name), kind, len(in.Nodes), digits(in.Capacity), weights)
	if in.MaxVehicles > 0 {
		fmt.Fprintf(out, "VEHICLES : %d\n", in.MaxVehicles)
	}
	if weights == "EXPLICIT" {
		fmt.Fprintln(out, "EDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION")
		for u := range in.Nodes {
			for v := range in.Nodes {
				d := 0.0
				if u != v {
					d = in.Distance(u, v)
				}
				fmt.Fprint(out, " ", digits(d))
			}
			fmt.Fprintln(out)
		}
	}
	section := func(name string, row func(v int) string) {
		fmt.Fprintln(out, name)
		for v := range in.Nodes {
			fmt.Fprintln(out, v+1, row(v))
		}
	}
	section("NODE_COORD_SECTION", func(v int) string { return digits(in.Nodes[v].X) + " " + digits(in.Nodes[v].Y) })
	section("DEMAND_SECTION", func(v int) string { return digits(in.Nodes[v].Demand) })
	if in.Windows != nil {
		section("TIME_WINDOW_SECTION", func(v int) string {
			return digits(in.Windows[v].Ready) + " " + digits(min(in.Windows[v].Due, 1e30))
		})
		section("SERVICE_TIME_SECTION", func(v int) string { return digits(in.window(v).Service) })
	}
	fmt.Fprintln(out, "DEPOT_SECTION\n1\n-1\nEOF")
	return out.Flush()
}

func digits(x float64) string {
	if math.Abs(x) > maxValue {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}
