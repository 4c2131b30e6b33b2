package vrp

import (
	"encoding/json"
	"io"

	"github.com/colgen/colgen/problems/vrp"
)

// A feature is a route or a stop, in the form of RFC 7946. A position is a longitude and then a latitude.
type feature struct {
	Type     string `json:"type"`
	Geometry struct {
		Type        string          `json:"type"`
		Coordinates json.RawMessage `json:"coordinates"`
	} `json:"geometry"`
	Properties properties `json:"properties"`
}

type properties struct {
	Role     string   `json:"role"` // route, depot, customer or omitted
	Name     string   `json:"name,omitempty"`
	Route    int      `json:"route,omitempty"`
	Vehicle  string   `json:"vehicle,omitempty"`
	Stop     int      `json:"stop,omitempty"`
	Distance *float64 `json:"distance,omitempty"`
	Arrival  string   `json:"arrival,omitempty"`
	OnBoard  *float64 `json:"on_board,omitempty"`
	Reason   string   `json:"reason,omitempty"`
}

func newFeature[C [2]float64 | [][2]float64](shape string, coordinates C, p properties) feature {
	f := feature{Type: "Feature", Properties: p}
	f.Geometry.Type = shape
	f.Geometry.Coordinates, _ = json.Marshal(coordinates) // a valid instance has only finite ones
	return f
}

// writeGeoJSON writes a line for each route, and a point for each depot and customer.
func writeGeoJSON(w io.Writer, in *vrp.Instance, sol *vrp.Solution) error {
	position := func(v int) [2]float64 { return [2]float64{in.Nodes[v].X, in.Nodes[v].Y} }
	depots := max(in.Depots, 1)
	var features []feature
	for i, route := range sol.Routes {
		var line [][2]float64
		for _, visit := range in.Itinerary(route) {
			line = append(line, position(visit.Node))
		}
		p := properties{Role: "route", Route: i + 1, Vehicle: vehicleName(in, route), Distance: &route.Distance}
		features = append(features, newFeature("LineString", line, p))
	}
	for v := range depots {
		features = append(features, newFeature("Point", position(v), properties{Role: "depot", Name: in.NodeName(v)}))
	}
	for _, s := range stays(in, sol) {
		if s.Node < depots {
			continue
		}
		p := properties{Role: "customer", Name: in.NodeName(s.Node), Route: s.number, Stop: s.stop, OnBoard: new(settled(s.Load))}
		if isTimed(in) {
			p.Arrival = moment(in, s.Arrival)
		}
		features = append(features, newFeature("Point", position(s.Node), p))
	}
	for _, o := range sol.Omitted {
		features = append(features, newFeature("Point", position(o.Customer), properties{Role: "omitted", Name: in.NodeName(o.Customer), Reason: o.Reason}))
	}
	return json.NewEncoder(w).Encode(struct {
		Type     string    `json:"type"`
		Features []feature `json:"features"`
	}{"FeatureCollection", features})
}
