package vrp

import (
	"fmt"
	"strings"
)

// obstacle says why the instance is infeasible, if single customers or a count can show it, and otherwise "".
func (n *network) obstacle(in *Instance) (reason string, unserved []int) {
	const named = 5
	var reasons []string
	total, demand := 0.0, 0.0
	for v := 1; v < n.Nodes; v++ {
		total, demand = total+n.Demand[v], demand+in.Nodes[v].Demand
		if why := n.whyUnserved(in, v); why != "" {
			reasons, unserved = append(reasons, fmt.Sprintf("no vehicle can serve customer %d: %s", v, why)), append(unserved, v)
		}
	}
	switch {
	case len(reasons) > named:
		return fmt.Sprintf("%s; and %d more", strings.Join(reasons[:named], "; "), len(reasons)-named), unserved
	case len(reasons) > 0:
		return strings.Join(reasons, "; "), unserved
	case n.MinRoutes >= n.Nodes:
		return fmt.Sprintf("there are more vehicles to use (%d) than customers (%d)", n.MinRoutes, n.Nodes-1), nil
	case total > float64(n.MaxRoutes)*n.Capacity:
		return fmt.Sprintf("the demands add up to %.12g, and the fleet carries %d x %.12g", demand, n.MaxRoutes, in.Capacity), nil
	}
	return "", nil
}

func (n *network) whyUnserved(in *Instance, v int) string {
	w := in.window(v)
	switch {
	case n.Demand[v] > n.Capacity:
		return fmt.Sprintf("its demand is %.12g, and a vehicle carries %.12g", in.Nodes[v].Demand, in.Capacity)
	case n.Ready[v] <= n.Due[v]:
		return ""
	case in.Schedule([]int{v})[0] > w.Due:
		return fmt.Sprintf("it is due at %.12g, and a vehicle that drives straight there arrives at %.12g", w.Due, in.Schedule([]int{v})[0])
	}
	return fmt.Sprintf("a vehicle that serves it alone is back at %.12g, and the depot closes at %.12g", in.Schedule([]int{v})[1], in.window(0).Due)
}
