// Colgen solves network flows, tours, vehicle routes, cutting stock and linear and integer models, and checks the
// proofs of its answers. Run "colgen --help" for its commands.
package main

import (
	"github.com/colgen/colgen/cmd/colgen/internal/app"
	"github.com/colgen/colgen/cmd/colgen/internal/family/benders"
	"github.com/colgen/colgen/cmd/colgen/internal/family/cutstock"
	"github.com/colgen/colgen/cmd/colgen/internal/family/dw"
	"github.com/colgen/colgen/cmd/colgen/internal/family/lp"
	"github.com/colgen/colgen/cmd/colgen/internal/family/mcf"
	"github.com/colgen/colgen/cmd/colgen/internal/family/tsp"
	"github.com/colgen/colgen/cmd/colgen/internal/family/vrp"
)

// families lists the solving commands. A new one is a folder under internal/family and a line here.
var families = app.App{
	mcf.New,
	lp.New,
	vrp.New,
	tsp.New,
	dw.New,
	cutstock.New,
	benders.New,
}

func main() { families.Main() }
