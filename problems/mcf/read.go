package mcf

import (
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/colgen/colgen/internal/text"
)

// ReadNetwork reads a network, and tells its format by its content. A CSV table of arcs (GMNS and OSMnx included) and a
// TNTP network have no demands; call ReadDemands next. A Larsson-Yuan, DIMACS or SNDlib file has its own, and then
// Demands is not nil. A DIMACS maximum flow has the objective Throughput, and an SNDlib network is Undirected.
// Errors and warnings have the form "name:line: cause".
func ReadNetwork(r io.Reader, name string) (in *Instance, warnings []string, err error) {
	return text.Read(r, name, readNetwork)
}

func readNetwork(f *text.File) (*Instance, error) {
	switch kind := f.Kind(); {
	case kind == text.TNTPNetwork:
		return readTNTPNetwork(f)
	case kind == text.DIMACS:
		return readDIMACS(f)
	case kind == text.SNDlib:
		return readSNDlib(f)
	case kind == text.EdgeList:
		return nil, f.Errorf(0, "this NetworkX edge list has no header; write it with to_pandas_edgelist(G).to_csv(FILE, index=False)")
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

// ReadDemands adds the demands of a TNTP trip file or a CSV table. A table has a row for each demand, or else origins
// down and destinations across. Nodes are named as the network names them.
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
	var demands []Demand
	var err error
	switch kind, nodes := f.Kind(), newNodeIndex(f, in); {
	case kind == text.TNTPTrips:
		demands, err = readTNTPTrips(f, nodes.byName)
	case kind == text.MatrixCSV || kind == text.Unknown && namesNodesAcross(f, nodes):
		demands, err = readDemandMatrix(f, nodes)
	default:
		if err = f.Expect(text.DemandsCSV); err == nil {
			demands, err = in.readDemandTable(f, nodes)
		}
	}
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

func (in *Instance) readDemandTable(f *text.File, index *nodeIndex) ([]Demand, error) {
	t, err := f.Table(text.From, text.To, text.Demand)
	if err != nil {
		return nil, err
	}
	var demands []Demand
	ends, amounts := [2]int{t.Column(text.From), t.Column(text.To)}, t.Column(text.Demand)
	limits := in.findDemandLimits(t)
	t.Refuse("minimum|mindemand|minflow|lowerbound", "a demand has one amount")
	t.Refuse("maxhops|hoplimit|maxpathlength", "only --max-hops limits the arcs of a path, for all demands alike")
	for t.Next() {
		var nodes [2]int
		for i, column := range ends {
			name, err := t.Name(column)
			if err != nil {
				return nil, err
			}
			if nodes[i], err = index.need(t, name); err != nil {
				return nil, err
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

// namesNodesAcross reports whether a table's header goes on, after its first cell, with the name of a node.
func namesNodesAcross(f *text.File, nodes *nodeIndex) bool {
	t, err := f.Head().Matrix()
	if err != nil {
		return false
	}
	isNode := func(name string) bool {
		_, known := nodes.byName[name]
		return known
	}
	return isNode(t.Header[1]) || t.Header[0] == "" && slices.ContainsFunc(t.Header, isNode)
}

// readDemandMatrix reads a table with origins down and destinations across. An empty cell or a dash is no demand.
func readDemandMatrix(f *text.File, nodes *nodeIndex) ([]Demand, error) {
	t, err := f.Matrix()
	if err != nil {
		return nil, err
	}
	if _, number := text.ParseFloat(t.Header[0]); number {
		return nil, t.Errorf("the first row starts with a number, so it is no header; a list of demands needs the columns " +
			"from, to and demand, and a square table the nodes' names along its first row and column")
	}
	destinations, columnOf := make([]int, len(t.Header)), map[int]int{}
	for column := 1; column < len(t.Header); column++ {
		if destinations[column], err = nodes.need(t, t.Header[column]); err != nil {
			return nil, err
		}
		if columnOf[destinations[column]] > 0 {
			return nil, t.Errorf("node %s has two columns; is the header missing?", text.Quote(t.Header[column]))
		}
		columnOf[destinations[column]] = column
	}
	var demands []Demand
	rows := 0
	for ; t.Next(); rows++ {
		origin, err := nodes.need(t, t.Cell(0))
		if err != nil {
			return nil, err
		}
		if demands, err = appendDemandRow(demands, t, origin, destinations); err != nil {
			return nil, err
		}
	}
	if t.Err() == nil && rows < len(columnOf) {
		f.Warnf(0, "the table has %d destinations, but only %d origins; check that it is not cut short", len(columnOf), rows)
	}
	return demands, t.Err()
}

func appendDemandRow(demands []Demand, t *text.Table, origin int, destinations []int) ([]Demand, error) {
	for column := 1; column < len(destinations); column++ {
		if cell := t.Cell(column); cell == "" || cell == "-" {
			continue
		}
		amount, err := t.Float(column)
		if err != nil {
			return nil, err
		}
		if err := checkAmount(amount); err != nil {
			return nil, t.Errorf("%v", err)
		}
		if amount > 0 {
			demands = append(demands, Demand{From: origin, To: destinations[column], Amount: amount})
		}
	}
	return demands, nil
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
