package smps

import (
	"strings"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/modelfile"
)

// A core is a model, with what the other parts need to know of its file.
type core struct {
	model *master.Model
	vars  map[string]master.Var
	rows  map[string]master.Row

	objective        string
	freeRows         map[string]int // the N rows, the objective among them: how many of the model's rows come before each
	rhsSet, rangeSet string
	rhsIsUpper       map[master.Row]bool // the rows whose right-hand side is their upper bound, even if they have a range
}

func readCore(p *part) (*core, []string, error) {
	m, warnings, err := modelfile.Read(strings.NewReader(coreText(p)), p.file.Name)
	if err != nil {
		return nil, nil, err
	}
	c := &core{model: m, freeRows: map[string]int{}, rhsIsUpper: map[master.Row]bool{}}
	c.vars, c.rows = m.Names()
	c.scan(p.lines)
	return c, warnings, nil
}

// coreText is the core as an MPS file of its own, with every line where it was. A line of the RHS section that only
// repeats the one before is left out, since published programs have them.
func coreText(p *part) string {
	var out strings.Builder
	written, section, before := 1, "", ""
	for l, more := p.lines, true; more && section != "ENDATA"; more = l.next() {
		if l.startsSection() {
			section = l.keyword()
		}
		if section == "RHS" && l.Text() == before {
			p.file.Warnf(l.Line(), "this line repeats the one before, and is left out")
			continue
		}
		out.WriteString(strings.Repeat("\n", l.Line()-written))
		out.WriteString(l.Text())
		written, before = l.Line(), l.Text()
	}
	return out.String()
}

// scan goes over a core that has been read, for what a model does not keep.
func (c *core) scan(l lines) {
	section, rowsSeen, equations := "", 0, map[string]bool{}
	for more := true; more && section != "ENDATA"; more = l.next() {
		fields := l.fields()
		switch keyword := l.keyword(); {
		case l.startsSection():
			section = keyword
			if section == "OBJNAME" && len(fields) == 2 {
				c.objective = fields[1]
			}
		case section == "OBJNAME":
			c.objective = fields[0]
		case section == "ROWS" && len(fields) >= 2 && keyword == "N":
			c.freeRows[fields[1]] = rowsSeen
			if c.objective == "" {
				c.objective = fields[1]
			}
		case section == "ROWS" && len(fields) >= 2:
			c.rhsIsUpper[master.Row(rowsSeen)], equations[fields[1]] = keyword == "L", keyword == "E"
			rowsSeen++
		case section == "RHS" && len(fields)%2 == 1 && c.rhsSet == "":
			c.rhsSet = fields[0]
		case section == "RANGES":
			c.scanRanges(fields, equations)
		}
	}
}

// startsSection reports whether a line of the core is a header.
func (l *lines) startsSection() bool {
	if l.count > 2 || l.count == 2 && l.Text()[0] <= ' ' {
		return false
	}
	switch l.keyword() {
	case "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "OBJSENSE", "OBJSENS", "OBJNAME", "LAZYCONS", "USERCUTS", "ENDATA":
		return true
	}
	return false
}

// scanRanges notes the equations with a negative range, which extends them downwards.
func (c *core) scanRanges(fields []string, equations map[string]bool) {
	if len(fields)%2 == 1 {
		if c.rangeSet == "" {
			c.rangeSet = fields[0]
		}
		if fields[0] != c.rangeSet {
			return
		}
		fields = fields[1:]
	}
	for ; len(fields) >= 2; fields = fields[2:] {
		if row, known := c.rows[fields[0]]; known && equations[fields[0]] && fields[1][0] == '-' {
			c.rhsIsUpper[row] = true
		}
	}
}

// rhs is a row's right-hand side as the file has it. What a benders.Change calls so is less by the offset.
func (c *core) rhs(i master.Row) (value, offset float64) {
	row := c.model.Rows[i]
	switch {
	case row.Lower <= -infinity:
		return row.Upper, 0
	case c.rhsIsUpper[i]:
		return row.Upper, row.Upper - row.Lower
	}
	return row.Lower, 0
}
