package mcf

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/colgen/colgen/cmd/colgen/internal/job"
	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/problems/mcf"
)

// maxCoordinate keeps the extent of a map finite.
const maxCoordinate = 1e100

// nodePlaces holds the coordinates of each node of an instance.
type nodePlaces struct {
	at         plotter.XYs
	geographic bool // X is a longitude and Y a latitude
}

// projected gives a degree of longitude its true length in the middle of the map.
func (p *nodePlaces) projected() plotter.XYs {
	if !p.geographic {
		return p.at
	}
	middle := 0.0
	for _, place := range p.at {
		middle += place.Y / float64(len(p.at))
	}
	flat := slices.Clone(p.at)
	for v := range flat {
		flat[v].X *= math.Cos(middle * math.Pi / 180)
	}
	return flat
}

// readNodePlaces reads a table of names with x and y, or with latitude and longitude.
func readNodePlaces(j *job.Job, path string, in *mcf.Instance) (*nodePlaces, error) {
	file, err := j.Open(path)
	if err != nil {
		return nil, err
	}
	places, warnings, err := text.Read(file.Reader, file.Name, func(f *text.File) (*nodePlaces, error) { return placeNodes(f, in) })
	j.Warn(warnings...)
	return places, err
}

func placeNodes(f *text.File, in *mcf.Instance) (*nodePlaces, error) {
	if err := f.Expect(text.PointsCSV); err != nil {
		return nil, err
	}
	x, y := text.Longitude, text.Latitude
	t, err := f.Table(text.Name, x, y)
	if err != nil {
		x, y = text.X, text.Y
		if t, err = f.Table(text.Name, x, y); err != nil {
			return nil, err
		}
	}
	byName := map[string]plotter.XY{}
	for names, xs, ys := t.Column(text.Name), t.Column(x), t.Column(y); t.Next(); {
		name, errName := t.Name(names)
		east, errX := t.Float(xs)
		north, errY := t.Float(ys)
		if err := cmp.Or(errName, errX, errY); err != nil {
			return nil, err
		}
		place := plotter.XY{X: east, Y: north}
		if earlier, repeated := byName[name]; repeated && earlier != place {
			return nil, t.Errorf("node %s has other coordinates above", text.Quote(name))
		}
		if max(math.Abs(east), math.Abs(north)) > maxCoordinate {
			return nil, t.Errorf("node %s is beyond the limit of %g", text.Quote(name), maxCoordinate)
		}
		if x == text.Longitude && (math.Abs(east) > 360 || math.Abs(north) > 90) {
			return nil, t.Errorf("node %s has the latitude %v and the longitude %v, which are no place on earth", text.Quote(name), north, east)
		}
		byName[name] = place
	}
	if err := t.Err(); err != nil {
		return nil, err
	}
	places := make(plotter.XYs, len(in.Nodes))
	for v, node := range in.Nodes {
		var known bool
		if places[v], known = byName[node.Name]; !known {
			return nil, f.Errorf(0, "node %s of the network has no coordinates", text.Quote(node.Name))
		}
	}
	return &nodePlaces{at: places, geographic: x == text.Longitude}, nil
}
