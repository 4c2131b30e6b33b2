package vrp

import (
	"context"

	"github.com/colgen/colgen/decomp"
)

// BareProblem is the formulation with no heuristic and only the first kinds of cut,
// or nil if Solve would not come to it.
func BareProblem(in *Instance, kinds int) *decomp.Problem {
	n := newNetwork(in)
	oracle, err := n.oracle(context.Background())
	if reason, _ := n.obstacle(in); reason != "" || err != nil {
		return nil
	}
	p := n.problem(oracle)
	p.Strengtheners = p.Strengtheners[:kinds]
	return p
}
