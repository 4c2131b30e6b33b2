package modelfile

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
)

// A Format is a way to write a model.
type Format int8

// The formats. The fixed one has room for only 8 characters in a name and 12 in a number.
const (
	FreeMPS Format = iota
	FixedMPS
	LP
)

// Write writes a model so that other solvers read the same one, with every digit that the format has room for.
// The warnings say what had to change: names that the format cannot hold or that repeat, numbers that were rounded,
// and rows with two bounds that became two rows. A row with no bound is an N row in MPS, and is left out in LP.
func Write(w io.Writer, m *master.Model, format Format) (warnings []string, err error) {
	if format < FreeMPS || format > LP {
		return nil, fmt.Errorf("unknown model format %d", format)
	}
	if err := m.Validate(); err != nil {
		return nil, err
	}
	out := &writer{Writer: bufio.NewWriter(w), model: m, format: format}
	out.layOut()
	if format == LP {
		out.writeLP()
	} else {
		out.writeMPS()
	}
	for _, c := range []struct {
		change
		what string
	}{
		{out.renamed, "names that the format cannot hold, or that repeat, were changed"},
		{out.rounded, "numbers were rounded to the 12 characters of fixed MPS"},
		{out.split, "rows with two bounds were written as two rows"},
		{out.huge, "bounds of 1e30 or more will be read as infinite"},
	} {
		if c.count > 0 {
			warnings = append(warnings, fmt.Sprintf("%s (%d in all, the first %s)", c.what, c.count, text.Quote(c.first)))
		}
	}
	return warnings, out.Flush()
}

type writer struct {
	*bufio.Writer
	model  *master.Model
	format Format

	objective string
	varNames  []string
	rows      []master.Constraint // as written: named, and with each variable once

	renamed, rounded, split, huge change
}

// A change counts the things that one warning is about.
type change struct {
	count int
	first string
}

func (c *change) note(what string) {
	if c.count++; c.count == 1 {
		c.first = what
	}
}

// layOut settles the rows and the names.
func (w *writer) layOut() {
	m := w.model
	place := make([]int, len(m.Vars))
	var rowNames []string
	for i, row := range m.Rows {
		row.Name, row.Terms = m.RowName(master.Row(i)), merged(row.Terms, place)
		w.noteHuge(row.Name, row.Lower, row.Upper)
		switch ranged := isFinite(row.Lower) && isFinite(row.Upper) && row.Lower != row.Upper; {
		case w.format == LP && !isFinite(row.Lower) && !isFinite(row.Upper):
			continue
		case ranged && (w.format == LP || rangeKind(row) == ""):
			w.split.note(row.Name)
			below := master.Constraint{Name: row.Name + "_lo", Lower: row.Lower, Upper: math.Inf(1), Terms: row.Terms}
			w.rows, rowNames = append(w.rows, below), append(rowNames, below.Name)
			row.Name, row.Lower = row.Name+"_hi", math.Inf(-1)
		}
		w.rows, rowNames = append(w.rows, row), append(rowNames, row.Name)
	}
	w.objective = w.rename(rowNames, "obj")
	for i := range w.rows {
		w.rows[i].Name = rowNames[i]
	}
	for j, v := range m.Vars {
		w.varNames = append(w.varNames, m.VarName(master.Var(j)))
		w.noteHuge(w.varNames[j], v.Lower, v.Upper)
	}
	w.rename(w.varNames, "")
}

func (w *writer) noteHuge(name string, lower, upper float64) {
	if widen(lower) != lower || widen(upper) != upper {
		w.huge.note(name)
	}
}

// merged adds up the terms on each variable. It uses place, which has an entry for each variable, as scratch.
func merged(terms []master.Term, place []int) []master.Term {
	out := make([]master.Term, 0, len(terms))
	for _, t := range terms {
		if at := place[t.Var]; at < len(out) && out[at].Var == t.Var {
			out[at].Coef += t.Coef
			continue
		}
		place[t.Var] = len(out)
		out = append(out, t)
	}
	return out
}

func isFinite(x float64) bool { return !math.IsInf(x, 0) }

// number gives the shortest form that reads back to x.
func (w *writer) number(x float64) string {
	const fixedWidth = 12
	if x == math.Trunc(x) && math.Abs(x) < 1e11 {
		return strconv.Itoa(int(x))
	}
	s := strconv.FormatFloat(x, 'g', -1, 64)
	if w.format == FixedMPS && len(s) > fixedWidth {
		w.rounded.note(s)
		for digits := fixedWidth; len(s) > fixedWidth; digits-- {
			s = strconv.FormatFloat(x, 'g', digits, 64)
		}
	}
	return s
}
