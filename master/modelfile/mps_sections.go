package modelfile

import (
	"math"
	"slices"
	"strings"

	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
)

// row reads "kind name".
func (r *mpsReader) row(fields []string) error {
	if len(fields) > 2 && r.isComment(fields[2]) {
		fields = fields[:2]
	}
	kind := fields[0][0] &^ 0x20
	if len(fields) != 2 || len(fields[0]) != 1 || !strings.ContainsRune("NLGE", rune(kind)) {
		return r.malformed("N, L, G or E, and a row's name")
	}
	name := fields[1]
	if _, isNew := r.rows.add(name); !isNew {
		return r.lines.Errorf("row %s is declared twice", text.Quote(name))
	}
	if kind == 'N' && (r.objective == "" || r.objective == name) {
		kind, r.objective = objectiveRow, name
	} else if kind == 'N' {
		r.warn(r.lines.Line(), "N rows besides the objective, such as %s, are left out", text.Quote(name))
	}
	r.rowInfo = append(r.rowInfo, mpsRow{kind: kind})
	return nil
}

// column reads "column row value [row value]", or a marker.
func (r *mpsReader) column(fields []string) error {
	if len(fields) > 2 && fields[1][0] == '\'' && strings.EqualFold(fields[1], "'MARKER'") {
		return r.marker(fields[2])
	}
	if len(fields) == 3 && fields[1] == "MARKER" && r.rows.find(fields[1]) < 0 { // without the quotes
		return r.marker("'" + strings.Trim(fields[2], "'") + "'")
	}
	if len(fields) != 3 && len(fields) != 5 {
		if len(fields) > 3 && strings.EqualFold(fields[2], "'MARKER'") {
			return r.marker(fields[3])
		}
		return r.malformed("a column's name, and one or two pairs of a row and a number")
	}
	v := master.Var(len(r.Vars) - 1)
	if v < 0 || r.Vars[v].Name != fields[0] {
		if len(r.Vars) == cap(r.Vars) {
			r.Vars = slices.Grow(r.Vars, max(64, len(r.Vars))) // append would grow in more, smaller steps
		}
		var isNew bool
		if v, isNew = r.variable(fields[0]); !isNew {
			return r.lines.Errorf("column %s also has entries further up; they must stand together", text.Quote(fields[0]))
		}
		r.Vars[v].Integer = r.integer
		r.varInfo = append(r.varInfo, mpsVar{})
	}
	for i := 1; i < len(fields); i += 2 {
		at := r.rows.find(fields[i])
		if at < 0 {
			return r.unknownRow(fields[i])
		}
		coef, ok := text.ParseFloat(fields[i+1])
		if !ok {
			return r.notNumber(fields[i+1])
		}
		row := &r.rowInfo[at]
		if row.lastVar == v+1 {
			return r.lines.Errorf("column %s has a second entry in row %s", text.Quote(fields[0]), text.Quote(fields[i]))
		}
		row.lastVar = v + 1
		if row.kind == objectiveRow {
			r.Vars[v].Cost = coef
		} else if row.kind != 'N' && coef != 0 {
			row.terms++
			r.entries = append(r.entries, mpsEntry{at, v, coef})
		}
	}
	return nil
}

func (r *mpsReader) marker(kind string) error {
	switch strings.ToUpper(kind) {
	case "'INTORG'":
		r.integer = true
	case "'INTEND'":
		r.integer = false
	case "'SOSORG'", "'SOSEND'":
		return r.lines.Errorf("%w", unsupported(refusedSection("SOS")))
	default:
		return r.lines.Errorf("unknown marker %s; expected 'INTORG' or 'INTEND'", text.Quote(kind))
	}
	return nil
}

// rowValues reads "[set] row value [row value]", of the RHS or the RANGES section.
func (r *mpsReader) rowValues(fields []string) error {
	if len(fields) < 2 || len(fields) > 5 {
		return r.malformed("a set's name, and one or two pairs of a row and a number")
	}
	counts := r.inFirstSet(fields[:len(fields)%2])
	for i := len(fields) % 2; i < len(fields); i += 2 {
		at := r.rows.find(fields[i])
		if at < 0 {
			return r.unknownRow(fields[i])
		}
		x, ok := parseBound(fields[i+1])
		row := &r.rowInfo[at]
		if !ok || row.kind == objectiveRow && math.IsInf(x, 0) {
			return r.notNumber(fields[i+1])
		}
		if !counts {
			continue
		}
		given, value := &row.hasRHS, &row.rhs
		if r.section == "RANGES" {
			given, value = &row.hasRange, &row.width
		} else if row.kind == objectiveRow && x != 0 {
			r.Offset = -x
			r.warn(r.lines.Line(), "the objective's right-hand side is taken as the constant %v; GLPK takes the other sign", -x)
		}
		if *given {
			return r.lines.Errorf("row %s has a second entry in %s", text.Quote(fields[i]), r.section)
		}
		*given, *value = true, x
	}
	return nil
}

// inFirstSet takes the name of a line's set, if it has one, and reports whether the line counts.
func (r *mpsReader) inFirstSet(name []string) bool {
	if len(name) > 0 {
		if r.lastSet = name[0]; r.firstSet == "" {
			r.firstSet = name[0]
		}
	}
	if r.lastSet != r.firstSet {
		r.warn(r.lines.Line(), "only the first "+r.section+" set counts; %s is left out", text.Quote(r.lastSet))
	}
	return r.lastSet == r.firstSet
}

// bound reads "kind [set] column [value]".
func (r *mpsReader) bound(fields []string) error {
	kind, rest := strings.ToUpper(fields[0]), fields[1:]
	x := 0.0
	switch kind {
	case "UP", "LO", "FX", "LI", "UI":
		if len(rest) < 2 {
			return r.malformed("a kind of bound, a set's name, a column and a number")
		}
		var ok bool
		if x, ok = parseBound(rest[len(rest)-1]); !ok {
			return r.notNumber(rest[len(rest)-1])
		}
		rest = rest[:len(rest)-1]
	case "FR", "MI", "PL", "BV":
		if len(rest) == 3 || len(rest) == 2 && r.vars.find(rest[1]) < 0 {
			if _, ok := parseBound(rest[len(rest)-1]); ok { // it means nothing here
				rest = rest[:len(rest)-1]
			}
		}
	case "SC", "SI":
		return r.lines.Errorf("%w", unsupported("semi-continuous variables"))
	default:
		return r.lines.Errorf("unknown kind of bound %s", text.Quote(fields[0]))
	}
	if len(rest) != 1 && len(rest) != 2 {
		return r.malformed("a kind of bound, a set's name, a column and perhaps a number")
	}
	if !r.inFirstSet(rest[:len(rest)-1]) {
		return nil
	}
	j, isNew := r.variable(rest[len(rest)-1])
	if isNew {
		r.varInfo = append(r.varInfo, mpsVar{})
		r.warn(r.lines.Line(), "column %s is not in the COLUMNS section, so it has no cost and is in no row", text.Quote(r.Vars[j].Name))
	}
	return r.setBound(&r.Vars[j], &r.varInfo[j], kind, x)
}

func (r *mpsReader) setBound(v *master.Variable, info *mpsVar, kind string, x float64) error {
	switch kind {
	case "UP", "UI":
		v.Upper, info.negativeUpper = x, int32(r.lines.Line())
	case "PL":
		v.Upper = math.Inf(1)
	case "LO", "LI":
		v.Lower = x
	case "MI":
		v.Lower = math.Inf(-1)
	case "FX":
		v.Lower, v.Upper = x, x
	case "FR":
		v.Lower, v.Upper = math.Inf(-1), math.Inf(1)
	case "BV":
		v.Lower, v.Upper = 0, 1
	}
	info.hasBound = true
	info.hasLower = info.hasLower || kind != "UP" && kind != "UI" && kind != "PL"
	v.Integer = v.Integer || kind == "UI" || kind == "LI" || kind == "BV"
	if math.IsInf(v.Lower, 1) || math.IsInf(v.Upper, -1) {
		return r.lines.Errorf("column %s has an infinite bound that nothing can meet", text.Quote(v.Name))
	}
	return nil
}

func (r *mpsReader) malformed(want string) error {
	return r.lines.Errorf("expected a section, or in %s %s; found %s", r.section, want, text.Quote(strings.TrimSpace(r.lines.Text())))
}

func (r *mpsReader) unknownRow(name string) error {
	return r.lines.Errorf("row %s is not in the ROWS section", text.Quote(name))
}

func (r *mpsReader) notNumber(field string) error {
	return r.lines.Errorf("%s is not a finite number", text.Quote(field))
}
