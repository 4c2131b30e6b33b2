package mcf

import (
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/colgen/colgen/internal/text"
)

// ReadNetwork reads a network from a CSV table of arcs, a TNTP network file or a Larsson-Yuan file, which it tells
// apart by their content. Only the last has demands of its own, and then Demands is not nil; for the others, call
// ReadDemands next. Errors and warnings have the form "name:line: cause".
func ReadNetwork(r io.Reader, name string) (in *Instance, warnings []string, err error) {
	return text.Read(r, name, readNetwork)
}

func readNetwork(f *text.File) (*Instance, error) {
	switch kind := f.Kind(); {
	case kind == text.TNTPNetwork:
		return readTNTPNetwork(f)
	case kind == text.LarssonYuan, kind == text.Unknown && startsWithCount(f):
		return readLarssonYuan(f)
	case kind == text.MatrixCSV && startsWithOneCount(f): // a word for a capacity can make it look so
		return readLarssonYuan(f)
	}
	if err := f.Expect(text.NetworkCSV); err != nil {
		return nil, err
	}
	return readArcTable(f)
}

// ReadDemands adds the demands of a CSV table or a TNTP trip file. They name their nodes as the network does.
func (in *Instance) ReadDemands(r io.Reader, name string) (warnings []string, err error) {
	demands, warnings, err := text.Read(r, name, in.readDemands)
	if len(in.Demands) == 0 && err == nil {
		in.Demands = demands
	} else {
		in.Demands = append(in.Demands, demands...)
	}
	return warnings, err
}

func (in *Instance) readDemands(f *text.File) ([]Demand, error) {
	read := readTNTPTrips
	if f.Kind() != text.TNTPTrips {
		if err := f.Expect(text.DemandsCSV); err != nil {
			return nil, err
		}
		read = in.readDemandTable
	}
	demands, err := read(f, in.nodesByName())
	if err == nil && len(demands) == 0 {
		f.Warnf(0, "the file has no demands")
	}
	return demands, err
}

func (in *Instance) nodesByName() map[string]int {
	index := make(map[string]int, len(in.Nodes))
	for v := range in.Nodes {
		index[in.nodeName(v)] = v
	}
	return index
}

func readArcTable(f *text.File) (*Instance, error) {
	t, err := f.Table(text.From, text.To, text.Cost, text.Capacity)
	if err != nil {
		return nil, err
	}
	in, index := new(Instance), make(map[string]int)
	ends := [2]int{t.Column(text.From), t.Column(text.To)}
	costs, capacities := t.Column(text.Cost), t.Column(text.Capacity)
	extras := findArcExtras(f, t, costs)
	for t.Next() {
		var nodes [2]int
		for i, column := range ends {
			name, err := t.Name(column)
			if err != nil {
				return nil, err
			}
			v, known := index[name]
			if !known {
				v = in.AddNode(name)
				index[name] = v
			}
			nodes[i] = v
		}
		cost, err := t.Float(costs)
		if err != nil {
			return nil, err
		}
		capacity := math.Inf(1)
		if !text.IsUnlimited(t.Cell(capacities)) {
			if capacity, err = t.Float(capacities); err != nil {
				return nil, err
			}
		}
		capacity = capacityOf(capacity)
		if capacity < 0 {
			return nil, t.Errorf("capacity %s is negative; leave it empty for an unlimited arc", text.Quote(t.Cell(capacities)))
		}
		if err := checkArc(cost, capacity); err != nil {
			return nil, t.Errorf("%v", err)
		}
		a := in.AddArc(nodes[0], nodes[1], cost, capacity)
		extras.read(&in.Arcs[a])
	}
	if err := t.Err(); err != nil {
		return nil, err
	}
	if len(in.Arcs) == 0 {
		return nil, f.Errorf(0, "the table has a header but no arcs")
	}
	return in, nil
}

func (in *Instance) readDemandTable(f *text.File, index map[string]int) ([]Demand, error) {
	t, err := f.Table(text.From, text.To, text.Demand)
	if err != nil {
		return nil, err
	}
	var demands []Demand
	ends, amounts := [2]int{t.Column(text.From), t.Column(text.To)}, t.Column(text.Demand)
	limits := in.findDemandLimits(t)
	for t.Next() {
		var nodes [2]int
		for i, column := range ends {
			name, err := t.Name(column)
			if err != nil {
				return nil, err
			}
			var known bool
			if nodes[i], known = index[name]; !known {
				return nil, t.Errorf("no arc of the network touches node %s%s", text.Quote(name), suggestNode(name, index))
			}
		}
		amount, err := t.Float(amounts)
		if err != nil {
			return nil, err
		}
		if err := checkAmount(amount); err != nil {
			return nil, t.Errorf("%v", err)
		}
		d := Demand{From: nodes[0], To: nodes[1], Amount: amount}
		if err := limits.read(&d); err != nil {
			return nil, err
		}
		demands = append(demands, d)
	}
	return demands, t.Err()
}

// suggestNode ends the message about an unknown name with the node that was probably meant, if there is one.
func suggestNode(name string, index map[string]int) string {
	for _, known := range slices.Sorted(maps.Keys(index)) {
		if _, _, alike := text.Lookalikes([]string{known, name}); alike || strings.EqualFold(known, name) {
			return "; the network has " + text.Quote(known)
		}
	}
	return ""
}
