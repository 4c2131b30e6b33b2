package dw

import (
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
	incomplete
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
	case "INCOMPLETE":
		return incomplete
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

// ReadDec reads the structure of m in GCG's .dec or .blk format, or in DIP's .block format, which it tells apart by
// content. The name is for messages. The warnings tell of things in the file that were passed over.
func ReadDec(r io.Reader, name string, m *master.Model) (s *Structure, warnings []string, err error) {
	file, err := text.Load(r, name)
	if err != nil {
		return nil, nil, err
	}
	if isDIP(file) {
		s, err = readDIP(file, m)
	} else {
		s, err = readGCG(file, m)
	}
	if err != nil {
		if other := file.Expect(text.Dec); other != nil {
			err = other
		}
		return nil, nil, err
	}
	return s, file.Warnings, nil
}

// readGCG reads a file as .dec, whose blocks list rows, and failing that as .blk, whose blocks list variables.
func readGCG(file *text.File, m *master.Model) (*Structure, error) {
	dec := newDecReader(file, m, blockRows)
	s, decErr := dec.read(m)
	if decErr == nil {
		return s, nil
	}
	blk := newDecReader(file, m, blockVars)
	s, err := blk.read(m)
	if err != nil && blk.scan.Line() <= dec.scan.Line() {
		err = decErr // the reading that got further knows best what is wrong
	}
	return s, err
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

	blockLists section // what the keyword BLOCK starts

	section    section
	endsLine   bool // a comment has touched the latest number
	incomplete bool // whether blocks may be missing
	count      int  // from NBLOCKS, or -1
	blocks     map[int]*Block
	block      *Block // the one being listed
	open       bool   // whether unlisted rows may join a block
	outside    []master.Var
}

func newDecReader(file *text.File, m *master.Model, blockLists section) *decReader {
	return &decReader{
		file: file, scan: file.Scan(), rows: rowNames(m), vars: varNames(m),
		blockLists: blockLists, count: -1, blocks: map[int]*Block{}, open: blockLists == blockVars,
	}
}

func (d *decReader) read(m *master.Model) (*Structure, error) {
	for d.scan.Next() {
		if err := d.line(); err != nil {
			return nil, err
		}
	}
	return d.finish(m)
}

func (d *decReader) names() *nameTable {
	if d.section >= blockVars {
		return d.vars
	}
	return d.rows
}

func (d *decReader) line() error {
	whole := d.scan.Rest()
	if !d.names().has(whole) {
		whole, _, _ = strings.Cut(whole, `\`)
		whole = strings.TrimSpace(whole)
	}
	if strings.Contains(whole, " ") && d.names().has(whole) && !isKeyword(whole) {
		return d.list(whole) // fixed MPS allows blanks in names
	}
	for comment := false; !comment && d.scan.More(); {
		field := d.scan.Field()
		if !d.knows(field) {
			field, _, comment = strings.Cut(field, `\`)
		}
		if field == "" {
			break
		}
		if err := d.word(field); err != nil {
			return err
		}
		comment = comment || d.endsLine
		d.endsLine = false
	}
	return nil
}

func (d *decReader) knows(name string) bool { return d.section >= blockRows && d.names().has(name) }

// word reads a keyword or a name. A row may be called "block", but not "BLOCK", and "block 2" is never that row.
func (d *decReader) word(field string) error {
	ahead := *d.scan
	_, numbered := text.ParseInt(ahead.Field())
	s := sectionOf(strings.ToUpper(field))
	if s == noSection || d.knows(field) && !numbered && !isKeyword(field) {
		return d.list(field)
	}
	if s == blockRows {
		s = d.blockLists
	}
	return d.start(s, field)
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
	n, err := d.number("the number after " + keyword)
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
	case s == incomplete:
		d.incomplete = n == 1
	case s >= blockRows:
		return d.enter(n)
	}
	return nil
}

// number reads a whole number, which a comment may follow with no blank between.
func (d *decReader) number(what string) (int, error) {
	ahead := *d.scan
	digits, _, comment := strings.Cut(ahead.Field(), `\`)
	n, ok := text.ParseInt(digits)
	if !ok || !comment {
		return d.scan.Int(what)
	}
	*d.scan, d.endsLine = ahead, true
	return n, nil
}

func (d *decReader) enter(block int) error {
	if d.count < 0 {
		return d.scan.Errorf("NBLOCKS must come before the first block")
	}
	if block < 0 || block > d.count || d.count == 0 {
		return d.scan.Errorf("there is no block %d: NBLOCKS is %d", block, d.count)
	}
	if block == 0 && d.blocks[d.count] != nil || block == d.count && d.blocks[0] != nil {
		return d.scan.Errorf("the file has both a block 0 and a block %d, but NBLOCKS is %d", d.count, d.count)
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
	case names.listed[at] != 0 && (d.blockLists != blockVars || d.section != blockVars): // .blk lists a shared variable again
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
	if len(d.blocks) < d.count && !d.incomplete {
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
		k := soleBlock(r, layout)
		if k >= 0 {
			s.Blocks[k].Rows = append(s.Blocks[k].Rows, master.Row(i))
		}
	}
	return s, nil
}

// soleBlock is the block that has all of a row's variables, but for shared ones, or InMaster if there is none.
func soleBlock(r master.Constraint, layout *Layout) int {
	block := InMaster
	for _, t := range r.Terms {
		switch place := layout.Vars[t.Var]; {
		case place == Shared:
		case place == InMaster, block != InMaster && place != block:
			return InMaster
		default:
			block = place
		}
	}
	return block
}
