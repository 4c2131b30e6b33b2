package main

import "github.com/spf13/cobra"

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
