package text

import "strings"

// The columns by which any table may switch its rows on and off.
const (
	enabled  Column = "enabled|active|include|included|isactive|isenabled|inuse|selected"
	disabled Column = "disabled|inactive|exclude|excluded|skip|ignore|cancelled|canceled|deleted"
)

// A rowSwitch is such a column.
type rowSwitch struct {
	at   int  // -1 if the table has none
	keep bool // the value of the rows that count
	off  int  // how many rows it has left out
}

func (t *Table) findSwitch() rowSwitch {
	on := t.Column(enabled)
	if on >= 0 {
		return rowSwitch{at: on, keep: true}
	}
	return rowSwitch{at: t.Column(disabled)}
}

// switchedOff reports whether the current row is to be left out.
func (t *Table) switchedOff() (bool, error) {
	s := &t.switches
	if s.at < 0 || !s.keep && t.Cell(s.at) == "" {
		return false, nil
	}
	value, err := t.Bool(s.at)
	if err != nil || value == s.keep {
		return false, err
	}
	s.off++
	return true, nil
}

// Bool reads a cell as yes or no: also true or false, 1 or 0, and the words of a few other languages.
func (t *Table) Bool(column int) (bool, error) {
	value, ok := parseBool(t.Cell(column))
	if !ok {
		return false, t.Errorf("%s %s is neither yes nor no", t.label(column), Quote(t.Cell(column)))
	}
	return value, nil
}

func parseBool(cell string) (value, ok bool) {
	switch strings.ToLower(cell) {
	case "yes", "y", "true", "t", "1", "1.0", "on", "x", "ja", "wahr", "oui", "vrai", "si", "sí":
		return true, true
	case "no", "n", "false", "f", "0", "0.0", "off", "nein", "falsch", "non", "faux":
		return false, true
	}
	return false, false
}
