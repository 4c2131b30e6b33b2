package modelfile

import (
	"math"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/internal/lp"
)

func (w *writer) writeMPS() {
	name := "model"
	if w.model.Name != "" {
		name = w.legal(w.model.Name)
	}
	if w.format == FreeMPS {
		name += " FREE" // without it, Clp guesses the format line by line
	}
	w.WriteString("NAME          " + name + "\n")
	if w.model.Sense == master.Maximize {
		w.WriteString("OBJSENSE\n    MAX\n")
	}
	w.WriteString("ROWS\n")
	w.card("N", w.objective)
	for _, row := range w.rows {
		kind, _ := kindOf(row)
		w.card(kind, row.Name)
	}
	w.mpsColumns()
	w.WriteString("RHS\n")
	if w.model.Offset != 0 {
		w.card("", "RHS", w.objective, w.number(-w.model.Offset))
	}
	for _, row := range w.rows {
		if _, rhs := kindOf(row); rhs != 0 {
			w.card("", "RHS", row.Name, w.number(rhs))
		}
	}
	heading := "RANGES\n"
	for _, row := range w.rows {
		if width := row.Upper - row.Lower; isFinite(width) && width > 0 {
			w.WriteString(heading)
			heading = ""
			w.card("", "RANGE", row.Name, w.number(width))
		}
	}
	w.mpsBounds()
	w.WriteString("ENDATA\n")
}

// kindOf gives a row's letter and its right-hand side.
func kindOf(row master.Constraint) (kind string, rhs float64) {
	switch {
	case row.Lower == row.Upper:
		return "E", row.Lower
	case isFinite(row.Lower) && (!isFinite(row.Upper) || rangeKind(row) == "G"):
		return "G", row.Lower
	case isFinite(row.Upper):
		return "L", row.Upper
	}
	return "N", 0
}

// rangeKind is the letter under which a right-hand side and a range give exactly the row's two bounds, or "".
func rangeKind(row master.Constraint) string {
	switch width := row.Upper - row.Lower; {
	case width < 0 || width >= lp.Infinity:
		return ""
	case row.Lower+width == row.Upper:
		return "G"
	case row.Upper-width == row.Lower:
		return "L"
	}
	return ""
}

// card writes one line, with its fields in the columns of the fixed format as far as they fit.
func (w *writer) card(kind string, fields ...string) {
	starts := [...]int{4, 14, 24, 39}
	w.WriteByte(' ')
	w.WriteString(kind)
	at := 1 + len(kind)
	for i, field := range fields {
		blanks := max(1, starts[i]-at)
		w.WriteString("               "[:blanks])
		w.WriteString(field)
		at += blanks + len(field)
	}
	w.WriteByte('\n')
}

func (w *writer) mpsColumns() {
	vars := w.model.Vars
	start := make([]int, len(vars)+2) // counts stand two places on, so that filling moves each start into place
	for _, row := range w.rows {
		for _, t := range row.Terms {
			start[t.Var+2]++
		}
	}
	for j := 2; j < len(start); j++ {
		start[j] += start[j-1]
	}
	entries := make([]mpsEntry, start[len(start)-1])
	for i, row := range w.rows {
		for _, t := range row.Terms {
			entries[start[t.Var+1]] = mpsEntry{row: int32(i), coef: t.Coef}
			start[t.Var+1]++
		}
	}
	w.WriteString("COLUMNS\n")
	for j, v := range vars {
		if v.Integer && (j == 0 || !vars[j-1].Integer) {
			w.card("", "MARKER", "'MARKER'", "", "'INTORG'")
		}
		column := entries[start[j]:start[j+1]]
		if v.Cost != 0 || len(column) == 0 {
			w.card("", w.varNames[j], w.objective, w.number(v.Cost))
		}
		for _, e := range column {
			w.card("", w.varNames[j], w.rows[e.row].Name, w.number(e.coef))
		}
		if v.Integer && (j == len(vars)-1 || !vars[j+1].Integer) {
			w.card("", "MARKER", "'MARKER'", "", "'INTEND'")
		}
	}
}

// mpsBounds spells out every bound for which solvers have different defaults.
func (w *writer) mpsBounds() {
	heading := "BOUNDS\n"
	for j, v := range w.model.Vars {
		if v.Lower == 0 && math.IsInf(v.Upper, 1) && !v.Integer {
			continue
		}
		w.WriteString(heading)
		heading = ""
		name := w.varNames[j]
		switch {
		case v.Lower == v.Upper:
			w.card("FX", "BOUND", name, w.number(v.Lower))
			continue
		case !isFinite(v.Lower) && !isFinite(v.Upper):
			w.card("FR", "BOUND", name)
			continue
		case !isFinite(v.Lower):
			w.card("MI", "BOUND", name)
		case v.Lower != 0 || v.Upper < 0:
			w.card("LO", "BOUND", name, w.number(v.Lower))
		}
		if isFinite(v.Upper) {
			w.card("UP", "BOUND", name, w.number(v.Upper))
		} else if v.Integer {
			w.card("PL", "BOUND", name)
		}
	}
}
