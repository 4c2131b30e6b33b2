package mcf

import (
	"math"
	"strconv"

	"github.com/colgen/colgen/internal/text"
)

// startsWithCount reports whether the file's first line holds nothing but whole numbers.
func startsWithCount(f *text.File) bool {
	s := f.Scan()
	for s.Next(); s.More(); {
		if _, ok := text.ParseInt(s.Field()); !ok {
			return false
		}
	}
	return true
}

// startsWithOneCount reports whether the file's first line is one whole number.
func startsWithOneCount(f *text.File) bool {
	s := f.Scan()
	s.Next()
	_, ok := text.ParseInt(s.Rest())
	return ok
}

// readLarssonYuan reads the numbers of nodes, arcs and commodities; then "from to cost capacity" for each arc;
// then "origin destination demand" for each commodity.
func readLarssonYuan(f *text.File) (*Instance, error) {
	s := f.ScanNumbers()
	var counts [3]int
	for i, what := range []string{"the number of nodes", "the number of arcs", "the number of commodities"} {
		if !s.Flow() {
			return nil, s.Errorf("the file ends before %s", what)
		}
		var err error
		if counts[i], err = s.Int(what); err != nil {
			return nil, err
		}
		if counts[i] < 0 {
			return nil, s.Errorf("%s is negative", what)
		}
	}
	in := &Instance{Demands: make([]Demand, 0, min(counts[2], s.Unread()/6))}
	nodes := newNumbering(in, counts[0], s.Unread())
	var values [2]float64
	row := func(what string, i, count int, names ...string) (from, to int, err error) {
		if s.More() {
			return 0, 0, s.Errorf("%s is one field too many", text.Quote(s.Field()))
		}
		if !s.Next() {
			return 0, 0, s.Errorf("the file ends after %d of its %d %s", i, count, what)
		}
		if from, to, err = nodes.readEnds(s); err != nil {
			return 0, 0, err
		}
		return from, to, readFloats(s, values[:], names...)
	}
	for a := range counts[1] {
		from, to, err := row("arcs", a, counts[1], "cost", "capacity")
		if err != nil {
			return nil, err
		}
		if err := checkArc(values[0], values[1]); err != nil {
			return nil, s.Errorf("%v", err)
		}
		in.AddArc(from, to, values[0], values[1])
	}
	for k := range counts[2] {
		from, to, err := row("commodities", k, counts[2], "demand")
		if err != nil {
			return nil, err
		}
		if err := checkAmount(values[0]); err != nil {
			return nil, s.Errorf("%v", err)
		}
		in.AddDemand(from, to, values[0])
	}
	if s.Flow() {
		return nil, s.Errorf("the file goes on after the %d arcs and %d commodities that its header gives", counts[1], counts[2])
	}
	f.WarnIfOpenEnded()
	return in, nil
}

func readFloats(s *text.Scanner, values []float64, names ...string) (err error) {
	for i, name := range names {
		if name == "capacity" {
			values[i], err = readCapacity(s)
		} else {
			values[i], err = s.Float(name)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// readCapacity reads a number, or a word such as "inf".
func readCapacity(s *text.Scanner) (float64, error) {
	ahead := *s
	if ahead.More() && text.IsUnlimited(ahead.Field()) {
		*s = ahead
		return math.Inf(1), nil
	}
	capacity, err := s.Float("capacity")
	return capacityOf(capacity), err
}

// capacityOf is what a capacity in a file means: many programs write -1 for no limit.
func capacityOf(written float64) float64 {
	if written == -1 {
		return math.Inf(1)
	}
	return written
}

// A numbering turns a file's node numbers, counted from 1, into nodes. They keep their order if the file is long
// enough to use them all. Otherwise only those that appear are made, so that a huge count costs no memory.
type numbering struct {
	in     *Instance
	count  int
	sparse map[int]int
}

func newNumbering(in *Instance, count, fileSize int) *numbering {
	n := &numbering{in: in, count: count}
	if count > fileSize {
		n.sparse = make(map[int]int)
		return n
	}
	in.Nodes = make([]Node, count)
	for v := range in.Nodes {
		in.Nodes[v].Name = strconv.Itoa(v + 1)
	}
	return n
}

func (n *numbering) readEnds(s *text.Scanner) (from, to int, err error) {
	if from, err = n.read(s); err != nil {
		return 0, 0, err
	}
	to, err = n.read(s)
	return from, to, err
}

func (n *numbering) read(s *text.Scanner) (int, error) {
	number, err := s.Int("node")
	switch {
	case err != nil:
		return 0, err
	case number < 1:
		return 0, s.Errorf("node %d is below 1, from which nodes count", number)
	case number > n.count:
		return 0, s.Errorf("node %d is above the %d nodes that the header gives", number, n.count)
	case n.sparse == nil:
		return number - 1, nil
	}
	v, known := n.sparse[number]
	if !known {
		v = n.in.AddNode(strconv.Itoa(number))
		n.sparse[number] = v
	}
	return v, nil
}
