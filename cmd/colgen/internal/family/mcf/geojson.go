package mcf

import (
	"encoding/json"
	"io"

	"gonum.org/v1/plot/plotter"

	"github.com/colgen/colgen/cmd/colgen/internal/solfile"
	"github.com/colgen/colgen/problems/mcf"
)

// A feature is an arc in GeoJSON (RFC 7946): a line from its tail to its head, each as longitude and latitude.
type feature struct {
	Type     string `json:"type"`
	Geometry struct {
		Type        string        `json:"type"`
		Coordinates [2][2]float64 `json:"coordinates"`
	} `json:"geometry"`
	Properties arcProperties `json:"properties"`
}

type arcProperties struct {
	mcf.ArcFlow
	Cost       float64  `json:"cost"`
	Capacity   *float64 `json:"capacity"` // null if unlimited
	Overload   float64  `json:"overload,omitempty"`
	Bottleneck bool     `json:"bottleneck"`
}

func writeGeoJSON(w io.Writer, in *mcf.Instance, sol *mcf.Solution, places plotter.XYs) error {
	features, excess := make([]feature, len(in.Arcs)), excesses(sol)
	for a, arc := range in.Arcs {
		f, from, to := &features[a], places[arc.From], places[arc.To]
		f.Type, f.Geometry.Type, f.Geometry.Coordinates = "Feature", "LineString", [2][2]float64{{from.X, from.Y}, {to.X, to.Y}}
		f.Properties = arcProperties{ArcFlow: sol.Arcs[a], Cost: in.WeightedCost(a), Capacity: solfile.OrNull(arc.Capacity), Overload: excess[a]}
	}
	for _, a := range highlightOf(in, sol).arcs {
		features[a].Properties.Bottleneck = true
	}
	return json.NewEncoder(w).Encode(struct {
		Type     string    `json:"type"`
		Features []feature `json:"features"`
	}{"FeatureCollection", features})
}
