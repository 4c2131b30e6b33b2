package text

import (
	"fmt"
	"slices"
	"strings"
)

// maxNamed is the most columns that one message names.
const maxNamed = 20

// A pick is the column that was taken for a field, with the others that could have been.
type pick struct {
	field  Column
	taken  int
	rivals []int
}

// A refusal is a column that would change the problem in a way that its reader cannot honour.
type refusal struct {
	field Column
	at    int
	why   string
}

// Refuse makes it an error for the table to have a column, unless its cells are all empty, zero or "no".
// The reason ends the message: "a tour has no time windows; colgen vrp has".
func (t *Table) Refuse(c Column, why string) {
	found, choice := t.file.find(c, t.headings)
	t.note(choice)
	for _, at := range found {
		if !t.used[at] {
			t.refusals = append(t.refusals, refusal{c, at, why})
		}
	}
}

func (t *Table) note(choice *Choice) {
	if choice != nil {
		t.choices = append(t.choices, choice)
	}
}

func (t *Table) checkRefusals() error {
	for _, r := range t.refusals {
		cell := t.Cell(r.at)
		x, isNumber := ParseFloat(cell)
		yes, isBool := parseBool(cell)
		if cell != "" && !(isNumber && x == 0) && (yes || !isBool) {
			return t.Errorf("column %s would change the problem, but %s; remove it, or ignore it with --column %s=",
				Quote(t.Header[r.at]), r.why, r.field)
		}
	}
	return nil
}

// finish tells, once all rows are read, what was left out.
func (t *Table) finish() {
	for _, choice := range t.choices {
		choice.applied.Store(true)
	}
	if t.switches.off > 0 {
		t.file.Warnf(0, "column %s switches off %d of the rows, which are left out", Quote(t.Header[t.switches.at]), t.switches.off)
	}
	var notes []string
	if unused := t.unusedNames(); len(unused) > 0 {
		notes = append(notes, listUnused(unused))
	}
	for _, p := range t.picks {
		// A length that is read for another purpose could still be the cost, unless a column is called just that.
		unsettled := p.field == Cost && t.headings[p.taken].key != Cost.String()
		rival := slices.IndexFunc(p.rivals, func(at int) bool { return unsettled || !t.used[at] })
		if rival >= 0 {
			notes = append(notes, fmt.Sprintf("the %s is taken from %s (--column %s changes that)",
				p.field, Quote(t.Header[p.taken]), Quote(p.field.String()+"="+t.Header[p.rivals[rival]])))
		}
	}
	if notes != nil {
		t.file.Warnf(0, "%s", strings.Join(notes, "; "))
	}
}

func listUnused(names []string) string {
	if len(names) == 1 {
		return "the column " + names[0] + " is not used"
	}
	if len(names) > maxNamed {
		names = append(names[:maxNamed], fmt.Sprint(len(names)-maxNamed, " more"))
	}
	last := len(names) - 1
	return "the columns " + strings.Join(names[:last], ", ") + " and " + names[last] + " are not used"
}

// unusedNames lists the columns that nobody reads. One with no name counts if the first row has something in it.
func (t *Table) unusedNames() (names []string) {
	first := t.body.fork()
	first.next()
	for i, name := range t.Header {
		switch {
		case t.used[i]:
		case name != "":
			names = append(names, Quote(name))
		case i < len(first.cells) && first.cells[i] != "":
			names = append(names, fmt.Sprintf("number %d (no name)", i+1))
		}
	}
	return names
}
