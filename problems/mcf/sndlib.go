package mcf

import (
	"strings"

	"github.com/colgen/colgen/internal/text"
)

// An sndlibReader reads the native format of SNDlib (Orlowski, Wessäly, Pióro and Tomaszewski, 2010), whose sections are
//
//	NODES (    NAME ( LONGITUDE LATITUDE )
//	LINKS (    NAME ( FROM TO ) CAPACITY CAPACITY-COST ROUTING-COST SETUP-COST ( MODULES )
//	DEMANDS (  NAME ( FROM TO ) ROUTING-UNIT AMOUNT MAX-PATH-LENGTH
//
// It takes the network as it is installed. Whether the rest counts is said in a model file, which is not read.
type sndlibReader struct {
	*text.Scanner
	file  *text.File
	in    *Instance
	index map[string]int
}

func readSNDlib(f *text.File) (*Instance, error) {
	r := &sndlibReader{Scanner: f.Scan(), file: f, in: &Instance{Undirected: true}, index: map[string]int{}}
	for r.Next() {
		fields := r.fields()
		if len(fields) != 2 || fields[1] != "(" {
			if len(r.index) > 0 && len(fields) > 0 {
				return nil, r.Errorf("%s is in no section", text.Quote(r.Rest()))
			}
			continue
		}
		if err := r.section(strings.ToUpper(fields[0])); err != nil {
			return nil, err
		}
	}
	if r.in.Demands == nil {
		return nil, f.Errorf(0, "the file has no section DEMANDS; is it cut short?")
	}
	return r.in, nil
}

var spaceBrackets = strings.NewReplacer("(", " ( ", ")", " ) ")

// fields splits the current line, without its comment. A bracket is a field.
func (r *sndlibReader) fields() []string {
	line, _, _ := strings.Cut(r.Rest(), "#")
	return strings.Fields(spaceBrackets.Replace(line))
}

func (r *sndlibReader) section(name string) error {
	var entry func(fields []string) error
	switch name {
	case "NODES":
		entry = r.node
	case "LINKS":
		entry = r.link
	case "DEMANDS":
		entry, r.in.Demands = r.demand, append([]Demand{}, r.in.Demands...)
	case "ADMISSIBLE_PATHS":
		entry = func([]string) error {
			r.file.Warnf(0, "the ADMISSIBLE_PATHS are not used: a demand may take any path")
			return nil
		}
	case "META":
		entry = func([]string) error { return nil }
	default:
		return r.Errorf("SNDlib has no section %s", text.Quote(name))
	}
	for depth := 1; r.Next(); {
		fields := r.fields()
		for _, field := range fields {
			switch field {
			case "(":
				depth++
			case ")":
				depth--
			}
		}
		if depth == 0 && len(fields) == 1 {
			return nil
		}
		if len(fields) > 0 {
			if err := entry(fields); err != nil {
				return err
			}
		}
	}
	return r.Errorf("the section %s does not close; is the file cut short?", name)
}

func (r *sndlibReader) node(fields []string) error {
	if _, known := r.index[fields[0]]; known {
		return r.Errorf("node %s is listed twice", text.Quote(fields[0]))
	}
	r.index[fields[0]] = r.in.AddNode(fields[0])
	return nil
}

// ends reads "NAME ( FROM TO )" and so many numbers after it, and returns the fields that follow.
func (r *sndlibReader) ends(fields []string, numbers []float64) (from, to int, rest []string, err error) {
	const head = 5
	if len(fields) < head+len(numbers) || fields[1] != "(" || fields[4] != ")" {
		return 0, 0, nil, r.Errorf("expected a name, two nodes in brackets and %d numbers", len(numbers))
	}
	for _, name := range fields[2:4] {
		if _, known := r.index[name]; !known {
			return 0, 0, nil, r.Errorf("node %s is not in the section NODES", text.Quote(name))
		}
	}
	for i := range numbers {
		var ok bool
		if numbers[i], ok = text.ParseFloat(fields[head+i]); !ok {
			return 0, 0, nil, r.Errorf("%s is not a number", text.Quote(fields[head+i]))
		}
	}
	return r.index[fields[2]], r.index[fields[3]], fields[head+len(numbers):], nil
}

func (r *sndlibReader) link(fields []string) error {
	const capacity, routingCost = 0, 2
	var numbers [4]float64
	from, to, modules, err := r.ends(fields, numbers[:])
	if err != nil {
		return err
	}
	if err := checkArc(numbers[routingCost], numbers[capacity]); err != nil {
		return r.Errorf("%v", err)
	}
	if len(modules) > len("()") {
		r.file.Warnf(0, "a link has only its pre-installed capacity, which may be 0: no module is bought")
	}
	r.in.AddArc(from, to, numbers[routingCost], numbers[capacity])
	return nil
}

func (r *sndlibReader) demand(fields []string) error {
	const amount = 1
	var numbers [2]float64
	from, to, rest, err := r.ends(fields, numbers[:])
	if err != nil {
		return err
	}
	if err := checkAmount(numbers[amount]); err != nil {
		return r.Errorf("%v", err)
	}
	if len(rest) > 0 && !text.IsUnlimited(rest[0]) {
		r.file.Warnf(0, "the demands' limits on the length of a path are not used; --max-hops sets one for all")
	}
	r.in.AddDemand(from, to, numbers[amount])
	return nil
}
