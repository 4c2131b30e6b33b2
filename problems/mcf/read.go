package mcf

import (
	"io"
	"math"

	"github.com/colgen/colgen/internal/text"
)

// ReadNetwork reads a network from a CSV table of arcs, a TNTP network file or a Larsson-Yuan file, which it tells
// apart by their content. Only the last has demands of its own, and then Demands is not nil; for the others, call
// ReadDemands next. The name is for messages.
func ReadNetwork(r io.Reader, name string) (*Instance, error) {
	f, err := text.Load(r, name)
	if err != nil {
		return nil, err
	}
	if err := f.Expect(text.NetworkCSV, text.TNTPNetwork, text.LarssonYuan); err != nil {
		return nil, err
	}
	switch {
	case isTNTP(f):
		return readTNTPNetwork(f)
	case startsWithCount(f):
		return readLarssonYuan(f)
	default:
		return readArcTable(f)
	}
}

// ReadDemands adds the demands of a CSV table or a TNTP trip file. They name their nodes as the network does.
func (in *Instance) ReadDemands(r io.Reader, name string) error {
	f, err := text.Load(r, name)
	if err != nil {
		return err
	}
	if err := f.Expect(text.DemandsCSV, text.TNTPTrips); err != nil {
		return err
	}
	read := readDemandTable
	if isTNTP(f) {
		read = readTNTPTrips
	}
	demands, err := read(f, in.nodesByName())
	if err != nil {
		return err
	}
	if len(in.Demands) == 0 {
		in.Demands = demands
	} else {
		in.Demands = append(in.Demands, demands...)
	}
	return nil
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
		if capacity < 0 {
			return nil, t.Errorf("capacity %s is negative; leave it empty for an unlimited arc", text.Quote(t.Cell(capacities)))
		}
		if err := checkArc(cost, capacity); err != nil {
			return nil, t.Errorf("%v", err)
		}
		in.AddArc(nodes[0], nodes[1], cost, capacity)
	}
	if err := t.Err(); err != nil {
		return nil, err
	}
	if len(in.Arcs) == 0 {
		return nil, f.Errorf(0, "the table has a header but no arcs")
	}
	return in, nil
}

func readDemandTable(f *text.File, index map[string]int) ([]Demand, error) {
	t, err := f.Table(text.From, text.To, text.Demand)
	if err != nil {
		return nil, err
	}
	var demands []Demand
	ends, amounts := [2]int{t.Column(text.From), t.Column(text.To)}, t.Column(text.Demand)
	for t.Next() {
		var nodes [2]int
		for i, column := range ends {
			name, err := t.Name(column)
			if err != nil {
				return nil, err
			}
			var known bool
			if nodes[i], known = index[name]; !known {
				return nil, t.Errorf("no arc of the network touches node %s", text.Quote(name))
			}
		}
		amount, err := t.Float(amounts)
		if err != nil {
			return nil, err
		}
		if err := checkAmount(amount); err != nil {
			return nil, t.Errorf("%v", err)
		}
		demands = append(demands, Demand{From: nodes[0], To: nodes[1], Amount: amount})
	}
	return demands, t.Err()
}
