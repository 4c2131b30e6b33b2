package main

import (
	"github.com/spf13/cobra"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/problems/mcf"
	"github.com/colgen/colgen/problems/tsp"
	"github.com/colgen/colgen/problems/vrp"
)

// solvers lists the solving commands. Each call returns new values, with their flags at the defaults.
func solvers() []solver {
	return []solver{
		solverOf(new(mcfFamily)),
		solverOf(new(lpFamily)),
		solverOf(new(vrpFamily)),
		solverOf(new(tspFamily)),
		solverOf(new(dwFamily)),
		solverOf(new(cutstockFamily)),
	}
}

// The optional methods are found as the program runs, so a slip in a signature would silently drop a flag.
var (
	_                         = []modeller[*master.Model]{(*lpFamily)(nil), (*dwFamily)(nil)}
	_ modeller[*mcf.Instance] = (*mcfFamily)(nil)

	_ warmReader[*tsp.Solution] = (*tspFamily)(nil)

	_ pricer[*master.Model] = (*dwFamily)(nil)
	_ pricer[*mcf.Instance] = (*mcfFamily)(nil)
	_ pricer[*vrp.Instance] = (*vrpFamily)(nil)
)

// generators lists the kinds of "colgen generate".
func generators() []*cobra.Command {
	return []*cobra.Command{
		generateMCF(),
		generateVRP(),
		generateTSP(),
		generateLP(),
		generateDW(),
		generateCutstock(),
		generateKleeMinty(),
	}
}
