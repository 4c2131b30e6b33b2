package smps

import (
	"math"
	"strings"

	"github.com/colgen/colgen/decomp/benders"
	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
)

// infinity is the size from which a bound means "none", as in a master.Model.
const infinity = 1e20

// entries reads the entries of the stoch part: "column row value", or "UP set column value" for a bound.
type entries struct {
	lines  *lines
	file   *text.File
	core   *core
	stages *stages

	operation    string // REPLACE, ADD or MULTIPLY
	rhsName      string // what the entries call the right-hand side
	coefficients map[place]float64
	changes      []benders.Change
}

// looksLikeOne tells an entry for a column that is named like a keyword from a line that starts with that keyword.
func (e *entries) looksLikeOne() bool {
	fields := e.lines.fields()
	_, isColumn := e.core.vars[fields[0]]
	if !isColumn || len(fields) < 3 {
		return false
	}
	_, isRow := e.core.rows[fields[1]]
	return (isRow || fields[1] == e.core.objective) && isNumber(fields[2])
}

// length is the number of fields in the first entry of the line.
func (e *entries) length() int {
	keyword := e.lines.keyword()
	if (keyword == "UP" || keyword == "LO" || keyword == "FX") && !e.looksLikeOne() {
		return 4
	}
	return 3
}

// read returns what an entry changes, which is valid until the next call.
func (e *entries) read(fields []string) ([]benders.Change, error) {
	value, err := e.lines.number("value", fields[len(fields)-1])
	if err != nil {
		return nil, err
	}
	e.changes = e.changes[:0]
	if len(fields) == 4 {
		err = e.bound(strings.ToUpper(fields[0]), fields[2], value)
		return e.changes, err
	}
	column, isColumn := e.core.vars[fields[0]]
	row, isRow := e.core.rows[fields[1]]
	_, isFree := e.core.freeRows[fields[1]]
	switch isObjective := fields[1] == e.core.objective; {
	case !isRow && !isFree:
		err = e.lines.Errorf("row %s is not in the core", text.Quote(fields[1]))
	case isObjective && isColumn:
		err = e.add(benders.Change{Kind: benders.Cost, Var: column}, e.core.model.Vars[column].Cost, value)
	case isObjective:
		err = e.lines.Errorf("column %s is not in the core, and the objective's constant cannot be random", text.Quote(fields[0]))
	case isFree: // the core leaves the row out, and says so
	case isColumn:
		c := benders.Change{Kind: benders.Coefficient, Row: row, Var: column}
		err = e.add(c, e.coefficient(placeOf(c)), value)
	default:
		err = e.rightHandSide(fields[0], row, value)
	}
	return e.changes, err
}

func (e *entries) bound(kind, name string, value float64) error {
	column, known := e.core.vars[name]
	if !known {
		return e.lines.Errorf("column %s is not in the core", text.Quote(name))
	}
	v := e.core.model.Vars[column]
	if kind != "UP" {
		if err := e.add(benders.Change{Kind: benders.LowerBound, Var: column}, v.Lower, value); err != nil {
			return err
		}
	}
	if kind != "LO" {
		return e.add(benders.Change{Kind: benders.UpperBound, Var: column}, v.Upper, value)
	}
	return nil
}

// rightHandSide takes any one name that is no column's for that of the right-hand side, as files seldom repeat the core's.
func (e *entries) rightHandSide(name string, row master.Row, value float64) error {
	if name != e.rhsName {
		usual := strings.EqualFold(name, e.core.rhsSet) || strings.EqualFold(name, "RHS") || strings.EqualFold(name, "RIGHT")
		switch {
		case name == e.core.rangeSet && name != e.core.rhsSet:
			return e.lines.Errorf("%s is the core's set of ranges, which cannot be random", text.Quote(name))
		case e.rhsName != "" && !usual:
			return e.lines.Errorf("column %s is not in the core, and the right-hand side has been called %s", text.Quote(name), text.Quote(e.rhsName))
		case !usual:
			e.file.Warnf(e.lines.Line(), "%s is no column of the core, so it is taken for the right-hand side", text.Quote(name))
		}
		e.rhsName = name
	}
	old, offset := e.core.rhs(row)
	if math.Abs(old) >= infinity || math.Abs(offset) >= infinity {
		return e.lines.Errorf("row %s has no finite right-hand side in the core; give it one there", text.Quote(e.core.model.RowName(row)))
	}
	err := e.add(benders.Change{Kind: benders.RightHandSide, Row: row}, old, value)
	for i := range e.changes {
		e.changes[i].Value -= offset
	}
	return err
}

// add makes a change of a number that the core has as old. One of the first stage may only be repeated.
func (e *entries) add(c benders.Change, old, value float64) error {
	switch c.Value = value; e.operation {
	case "ADD":
		c.Value += old
	case "MULTIPLY":
		c.Value *= old
	}
	noBound := c.Kind == benders.LowerBound && c.Value < 0 || c.Kind == benders.UpperBound && c.Value > 0
	if !(math.Abs(c.Value) < infinity) && !noBound {
		return e.lines.Errorf("the number becomes %v, which is infinite or no number", c.Value)
	}
	kind, name, first := "column", e.core.model.VarName(c.Var), int(c.Var) < e.stages.vars
	if c.Kind == benders.RightHandSide || c.Kind == benders.Coefficient {
		kind, name, first = "row", e.core.model.RowName(c.Row), int(c.Row) < e.stages.rows
	}
	if first && c.Value != old {
		return e.lines.Errorf("%s %s is in the first stage, whose numbers cannot be random", kind, text.Quote(name))
	}
	if !first {
		e.changes = append(e.changes, c)
	}
	return nil
}

// coefficient is the core's, where add needs it.
func (e *entries) coefficient(at place) float64 {
	if e.operation == "REPLACE" && int(at.row) >= e.stages.rows {
		return 0
	}
	if e.coefficients == nil {
		e.coefficients = map[place]float64{}
		for i, row := range e.core.model.Rows {
			for _, t := range row.Terms {
				e.coefficients[place{benders.Coefficient, master.Row(i), t.Var}] = t.Coef
			}
		}
	}
	return e.coefficients[at]
}
