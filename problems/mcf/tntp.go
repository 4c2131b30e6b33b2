package mcf

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/colgen/colgen/internal/text"
)

// totalTolerance is the share of <TOTAL OD FLOW> that may be missing from a trip file, beside the rounding of the
// total itself: the entries are rounded too.
const totalTolerance = 1e-6

// A tntpFile is a scanner that stands at the first line of data, and the metadata above it.
type tntpFile struct {
	*text.Scanner
	file     *text.File
	metadata map[string]metadatum
	more     bool // whether the scanner stands at a line of data
	warned   bool // of a field that is no number
}

type metadatum struct {
	value string
	line  int
}

func openTNTP(f *text.File) *tntpFile {
	t := &tntpFile{Scanner: f.Scan(), file: f, metadata: make(map[string]metadatum)}
	t.skipTitle()
	for t.advance(); t.more && t.Skip('<'); t.advance() {
		key, value, _ := strings.Cut(t.Rest(), ">")
		value, _, _ = strings.Cut(value, "~")
		t.metadata[strings.ToUpper(strings.Join(strings.Fields(key), " "))] = metadatum{strings.TrimSpace(value), t.Line()}
	}
	return t
}

// skipTitle passes over what stands above the metadata, if that comes before the first semicolon of the data.
func (t *tntpFile) skipTitle() {
	for ahead := *t.Scanner; ; {
		before := ahead
		if !ahead.Next() || strings.Contains(ahead.Rest(), ";") && !ahead.Skip('~') {
			return
		}
		if ahead.Skip('<') {
			*t.Scanner = before
			return
		}
	}
}

// advance moves to the next line that is not a comment.
func (t *tntpFile) advance() {
	for t.more = t.Next(); t.more && t.Skip('~'); {
		t.more = t.Next()
	}
}

// count reads a whole number from the metadata, or gives the fallback if the line is missing.
func (t *tntpFile) count(key string, fallback int) (int, error) {
	m, given := t.metadata[key]
	if !given {
		return fallback, nil
	}
	n, ok := text.ParseInt(m.value)
	if !ok || n < 0 {
		return 0, t.file.Errorf(m.line, "<%s> is %s, which is not a count", key, text.Quote(m.value))
	}
	return n, nil
}

// readTNTPNetwork reads "from to capacity length free-flow-time b power speed toll ... ;" for each link.
func readTNTPNetwork(f *text.File) (*Instance, error) {
	t := openTNTP(f)
	nodeCount, err1 := t.count("NUMBER OF NODES", math.MaxInt)
	links, err2 := t.count("NUMBER OF LINKS", -1)
	firstThru, err3 := t.count("FIRST THRU NODE", 1)
	if err := cmp.Or(err1, err2, err3); err != nil {
		return nil, err
	}
	in := new(Instance)
	nodes := newNumbering(in, t.highestNode(nodeCount), len(f.Text))
	var values [3]float64
	closes := false // whether links end in a semicolon
	for ; t.more; t.advance() {
		from, to, err := nodes.readEnds(t.Scanner)
		if err != nil {
			return nil, err
		}
		if err := readFloats(t.Scanner, values[:], "capacity", "length", "free-flow time"); err != nil {
			return nil, err
		}
		if err := checkArc(values[2], values[0]); err != nil {
			return nil, t.Errorf("%v", err)
		}
		rest, _, closed := strings.Cut(t.Rest(), ";")
		if closes && !closed && t.Unread() == 0 && !t.More() {
			return nil, t.Errorf("the file ends in the middle of a link")
		}
		if closes = closed; !closed && t.Unread() == 0 {
			f.WarnIfOpenEnded()
		}
		a := in.AddArc(from, to, values[2], values[0])
		in.Arcs[a].Length = values[1]
		t.readOptional(&in.Arcs[a], rest)
	}
	if links >= 0 && links != len(in.Arcs) {
		return nil, f.Errorf(t.metadata["NUMBER OF LINKS"].line, "the header gives %d links, but the file has %d", links, len(in.Arcs))
	}
	if len(in.Nodes) > nodeCount {
		return nil, f.Errorf(t.metadata["NUMBER OF NODES"].line, "the header gives %d nodes, but the links join %d; the last new one is %s",
			nodeCount, len(in.Nodes), in.Nodes[len(in.Nodes)-1].Name)
	}
	if len(in.Arcs) == 0 {
		return nil, f.Errorf(0, "the file has no links")
	}
	for v, node := range in.Nodes {
		number, _ := text.ParseInt(node.Name)
		in.Nodes[v].Zone = number < firstThru
	}
	return in, nil
}

// highestNode is the count of nodes if the links' numbers stay within it. If they have gaps, and go beyond, it is no limit.
func (t *tntpFile) highestNode(count int) int {
	ahead := *t.Scanner
	for more := t.more; more; more = ahead.Next() {
		from, _ := text.ParseInt(ahead.Field())
		to, _ := text.ParseInt(ahead.Field())
		if max(from, to) > count && from > 0 {
			return math.MaxInt
		}
	}
	return count
}

// readOptional reads what follows the free-flow time, where a line may end early. A field that is no number becomes
// NaN, with a warning, since only some runs need it.
func (t *tntpFile) readOptional(arc *Arc, rest string) {
	const b, power, speed, toll = 0, 1, 2, 3
	values := [...]float64{b: standardBPR.B, power: standardBPR.Power, toll: 0}
	rest, _, _ = strings.Cut(rest, "~")
	i := 0
	for field := range strings.FieldsSeq(rest) {
		if i == len(values) {
			break
		}
		value, ok := text.ParseFloat(field)
		if !ok && i != speed {
			value = math.NaN()
			t.warnOnce("%s is not a number, so b, power and toll cannot all be used", text.Quote(field))
		}
		values[i] = value
		i++
	}
	arc.Toll = values[toll]
	arc.setBPR(BPR{B: values[b], Power: values[power]})
}

func (t *tntpFile) warnOnce(format, field string) {
	if !t.warned {
		t.warned = true
		t.file.Warnf(t.Line(), format, field)
	}
}

// readTNTPTrips reads "Origin n", each followed by any number of "destination : trips ;".
func readTNTPTrips(f *text.File, index map[string]int) ([]Demand, error) {
	t := openTNTP(f)
	demands := make([]Demand, 0, strings.Count(f.Text, ":"))
	find := numberFinder(index)
	origin, total, closed := -1, 0.0, true
	for ; t.more; t.advance() {
		for t.More() && !t.Skip('~') {
			if t.Skip('O') || t.Skip('o') {
				if word := t.Field(); !strings.EqualFold(word, "rigin") {
					return nil, t.Errorf(`expected "Origin" or a destination, found %s`, text.Quote("O"+word))
				}
				var err error
				if origin, err = t.Int("origin"); err != nil {
					return nil, err
				}
				continue
			}
			destination, amount, err := t.trip()
			if err != nil {
				return nil, err
			}
			if origin < 0 {
				return nil, t.Errorf(`trips come before the first "Origin"`)
			}
			closed = t.Skip(';')
			if total += amount; amount == 0 || origin == destination {
				continue
			}
			from, to := find(origin), find(destination)
			if from < 0 || to < 0 {
				return nil, t.Errorf("there are trips from %d to %d, but the network lacks one of these nodes", origin, destination)
			}
			demands = append(demands, Demand{From: from, To: to, Amount: amount})
		}
	}
	return demands, t.checkWhole(total, closed)
}

func (t *tntpFile) trip() (destination int, amount float64, err error) {
	if destination, err = t.Int("destination"); err != nil {
		return 0, 0, err
	}
	if !t.Skip(':') {
		return 0, 0, t.Errorf("destination %d has no colon and no number of trips after it", destination)
	}
	if amount, err = t.Float("the number of trips"); err != nil {
		return 0, 0, err
	}
	if err := checkAmount(amount); err != nil {
		return 0, 0, t.Errorf("%v", err)
	}
	return destination, amount, nil
}

// checkWhole refuses a trip file that was cut short.
func (t *tntpFile) checkWhole(total float64, closed bool) error {
	m, given := t.metadata["TOTAL OD FLOW"]
	if !given && !closed && !strings.HasSuffix(t.file.Text, "\n") {
		return t.Errorf("the file ends in the middle of an entry")
	}
	if !given || !closed {
		t.file.WarnIfOpenEnded()
	}
	if !given {
		return nil
	}
	stated, ok := text.ParseFloat(m.value)
	if !ok {
		return t.file.Errorf(m.line, "<TOTAL OD FLOW> is %s, which is not a number", text.Quote(m.value))
	}
	mantissa, exponent, _ := strings.Cut(strings.ToLower(m.value), "e")
	_, decimals, _ := strings.Cut(mantissa, ".")
	power, _ := text.ParseInt(exponent)
	if total < stated*(1-totalTolerance)-0.5*math.Pow10(power-len(decimals)) {
		return t.file.Errorf(m.line, "the trips add up to %.10g, not to the %s given here: "+
			"the file is cut short, or this line is out of date", total, m.value)
	}
	return nil
}

// numberFinder looks nodes up by the numbers that name them, and gives -1 for an unknown one.
// It spares the map for the usual, small numbers: a trip file can have millions.
func numberFinder(index map[string]int) func(number int) int {
	small := make([]int, len(index)+1) // one more than the node
	return func(number int) int {
		cached := number >= 0 && number < len(small)
		if cached && small[number] > 0 {
			return small[number] - 1
		}
		v, known := index[strconv.Itoa(number)]
		if !known {
			return -1
		}
		if cached {
			small[number] = v + 1
		}
		return v
	}
}
