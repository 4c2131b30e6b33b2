package dw

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
)

// A section is what a keyword of a .dec file starts.
type section int

const (
	noSection section = iota
	presolved
	blockCount
	defaultMaster
	blockRows
	masterRows
	blockVars
	masterVars
	linkingVars
)

func sectionOf(keyword string) section {
	switch keyword {
	case "PRESOLVED":
		return presolved
	case "NBLOCKS":
		return blockCount
	case "CONSDEFAULTMASTER":
		return defaultMaster
	case "BLOCK", "BLOCKCONS", "BLOCKCONSS":
		return blockRows
	case "MASTERCONS", "MASTERCONSS":
		return masterRows
	case "BLOCKVAR", "BLOCKVARS":
		return blockVars
	case "MASTERVAR", "MASTERVARS", "STATICVAR", "STATICVARS":
		return masterVars
	case "LINKINGVAR", "LINKINGVARS":
		return linkingVars
	}
	return noSection
}

// ReadDec reads the structure of m in GCG's .dec format. The name is for messages. The warnings tell of things
// in the file that were passed over.
func ReadDec(r io.Reader, name string, m *master.Model) (s *Structure, warnings []string, err error) {
	file, err := text.Load(r, name)
	if err != nil {
		return nil, nil, err
	}
	if err := file.Expect(text.Dec); err != nil {
		return nil, nil, err
	}
	d := decReader{file: file, scan: file.Scan(), count: -1, blocks: map[int]*Block{}, rows: rowNames(m), vars: varNames(m)}
	for d.scan.Next() {
		if err := d.line(); err != nil {
			return nil, nil, err
		}
	}
	if s, err = d.finish(m); err != nil {
		return nil, nil, err
	}
	return s, file.Warnings, nil
}

// A nameTable finds the rows or the variables of a model, and remembers where a file listed them.
type nameTable struct {
	what   string
	index  map[string]int // -1 for a name that several have
	listed []int          // line numbers
}

func newNameTable(what string, n int, name func(int) string) *nameTable {
	t := &nameTable{what: what, index: make(map[string]int, n), listed: make([]int, n)}
	for i := range n {
		if t.has(name(i)) {
			t.index[name(i)] = -1
		} else {
			t.index[name(i)] = i
		}
	}
	return t
}

func rowNames(m *master.Model) *nameTable {
	return newNameTable("row", len(m.Rows), func(i int) string { return m.RowName(master.Row(i)) })
}

func varNames(m *master.Model) *nameTable {
	return newNameTable("variable", len(m.Vars), func(j int) string { return m.VarName(master.Var(j)) })
}

func (t *nameTable) has(name string) bool {
	_, ok := t.index[name]
	return ok
}

type decReader struct {
	file       *text.File
	scan       *text.Scanner
	rows, vars *nameTable

	section section
	count   int // from NBLOCKS, or -1
	blocks  map[int]*Block
	block   *Block // the one being listed
	open    bool   // whether unlisted rows may join a block
	outside []master.Var
}

func (d *decReader) names() *nameTable {
	if d.section >= blockVars {
		return d.vars
	}
	return d.rows
}

func (d *decReader) line() error {
	if whole := d.scan.Rest(); strings.Contains(whole, " ") && d.names().has(whole) && !isKeyword(whole) {
		return d.list(whole) // fixed MPS allows blanks in names
	}
	for d.scan.More() {
		field := d.scan.Field()
		known := d.section >= blockRows && d.names().has(field)
		if !known && field[0] == '\\' {
			break
		}
		// A row may be called "block", but not "BLOCK", and "block 2" is never that row.
		ahead := *d.scan
		_, numbered := text.ParseInt(ahead.Field())
		var err error
		if s := sectionOf(strings.ToUpper(field)); s != noSection && (!known || numbered || isKeyword(field)) {
			err = d.start(s, field)
		} else {
			err = d.list(field)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func isKeyword(line string) bool {
	first, _, _ := strings.Cut(line, " ")
	return sectionOf(first) != noSection
}

func (d *decReader) start(s section, keyword string) error {
	d.section = s
	if s == masterRows || s > blockVars {
		return nil
	}
	for d.scan.Flow() && d.scan.Rest()[0] == '\\' {
		if !d.scan.Next() {
			return d.file.Errorf(0, "the file ends before the number after %s", keyword)
		}
	}
	n, err := d.scan.Int("the number after " + keyword)
	if err != nil {
		return err
	}
	switch {
	case s == blockCount && d.count >= 0:
		return d.scan.Errorf("NBLOCKS is given twice")
	case s == blockCount && n < 0:
		return d.scan.Errorf("the number of blocks is %d", n)
	case s == blockCount:
		d.count = n
	case s < blockRows && n != 0 && n != 1:
		return d.scan.Errorf("%s must be 0 or 1, not %d", keyword, n)
	case s == presolved && n == 1:
		d.file.Warnf(d.scan.Line(), "the file was made for a presolved model; its names are taken as those of the model as it stands")
	case s == defaultMaster:
		d.open = n == 0
	case s >= blockRows:
		return d.enter(n)
	}
	return nil
}

func (d *decReader) enter(block int) error {
	if d.count < 0 {
		return d.scan.Errorf("NBLOCKS must come before the first block")
	}
	if block < 1 || block > d.count {
		return d.scan.Errorf("there is no block %d: NBLOCKS is %d, and blocks count from 1", block, d.count)
	}
	if d.blocks[block] == nil {
		d.blocks[block] = &Block{}
	}
	d.block = d.blocks[block]
	return nil
}

func (d *decReader) list(name string) error {
	if d.section < blockRows {
		return d.scan.Errorf("expected a keyword such as NBLOCKS or BLOCK, but found %s", text.Quote(name))
	}
	names := d.names()
	at, known := names.index[name]
	switch {
	case !known && d.vars.has(name):
		return d.scan.Errorf("%s is a variable, but this section lists rows", text.Quote(name))
	case !known:
		return d.scan.Errorf("the model has no %s %s", names.what, text.Quote(name))
	case at < 0:
		return d.scan.Errorf("the model has more than one %s %s", names.what, text.Quote(name))
	case names.listed[at] != 0:
		return d.scan.Errorf("%s %s is listed twice, first on line %d", names.what, text.Quote(name), names.listed[at])
	}
	names.listed[at] = d.scan.Line()
	switch d.section {
	case blockRows:
		d.block.Rows = append(d.block.Rows, master.Row(at))
	case blockVars:
		d.block.Vars = append(d.block.Vars, master.Var(at))
	case masterVars, linkingVars:
		d.outside = append(d.outside, master.Var(at))
	}
	return nil
}

func (d *decReader) finish(m *master.Model) (*Structure, error) {
	if d.count < 0 {
		return nil, d.file.Errorf(0, "NBLOCKS is missing")
	}
	if len(d.blocks) < d.count {
		return nil, d.file.Errorf(0, "NBLOCKS is %d, but the file lists %d; is it cut short?", d.count, len(d.blocks))
	}
	s := &Structure{}
	for _, k := range slices.Sorted(maps.Keys(d.blocks)) {
		s.Blocks = append(s.Blocks, *d.blocks[k])
	}
	layout, err := s.Layout(m)
	if err != nil {
		return nil, err
	}
	if at := slices.IndexFunc(d.outside, func(j master.Var) bool { return layout.Vars[j] >= 0 }); at >= 0 {
		j := d.outside[at]
		d.file.Warnf(d.vars.listed[j], "variable %s stays in block %d, whose rows use it", text.Quote(m.VarName(j)), layout.Vars[j]+1)
	}
	for i, r := range m.Rows {
		if !d.open || d.rows.listed[i] != 0 || len(r.Terms) == 0 {
			continue
		}
		k := layout.Vars[r.Terms[0].Var]
		if k >= 0 && !slices.ContainsFunc(r.Terms, func(t master.Term) bool { return layout.Vars[t.Var] != k }) {
			s.Blocks[k].Rows = append(s.Blocks[k].Rows, master.Row(i))
		}
	}
	return s, nil
}

// WriteDec writes the structure of m in GCG's .dec format. It fails on a name that could not be read back.
func WriteDec(w io.Writer, m *master.Model, s *Structure) error {
	layout, err := s.Layout(m)
	if err != nil {
		return err
	}
	out, rows, vars := bufio.NewWriter(w), rowNames(m), varNames(m)
	write := func(t *nameTable, name string) {
		if err == nil && (t.index[name] < 0 || isKeyword(name) || name != strings.TrimSpace(text.Printable(name))) {
			err = fmt.Errorf("a .dec file cannot name the %s %s", t.what, text.Quote(name))
		}
		fmt.Fprintln(out, name)
	}
	fmt.Fprintf(out, "PRESOLVED\n0\nNBLOCKS\n%d\n", len(s.blocks()))
	for k, b := range s.blocks() {
		fmt.Fprintf(out, "BLOCK %d\n", k+1)
		for _, i := range b.Rows {
			write(rows, m.RowName(i))
		}
		if len(b.Vars) > 0 {
			fmt.Fprintf(out, "BLOCKVARS %d\n", k+1)
		}
		for _, j := range b.Vars {
			write(vars, m.VarName(j))
		}
	}
	fmt.Fprintln(out, "MASTERCONSS")
	for i, place := range layout.Rows {
		if place == InMaster {
			write(rows, m.RowName(master.Row(i)))
		}
	}
	if err != nil {
		return err
	}
	return out.Flush()
}
