package smps

import (
	"strings"

	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
)

// stages is where the second stage starts, and what the two are called.
type stages struct {
	vars, rows int
	names      []string
}

func readTime(p *part, c *core) (*stages, error) {
	s, l := &stages{}, p.lines
	for ; l.keyword() != "ENDATA" || l.count > 1; l.next() {
		keyword, fields := l.keyword(), l.fields()
		_, isColumn := c.vars[fields[0]]
		var err error
		switch {
		case len(fields) == 3 && isColumn:
			err = s.addPeriod(&l, c)
		case keyword == "ROWS" || keyword == "COLUMNS" || keyword == "PERIODS" && len(fields) > 1 && strings.EqualFold(fields[1], "EXPLICIT"):
			err = l.Errorf("the explicit form of the time file is not read; order the core by stage, and name the first column and row of each")
		case keyword == "TIME" || keyword == "PERIODS":
		case len(fields) == 3:
			err = l.Errorf("column %s is not in the core", text.Quote(fields[0]))
		default:
			err = l.malformed("a stage's first column, its first row and its name")
		}
		if err != nil {
			return nil, err
		}
	}
	if len(s.names) < 2 {
		return nil, l.Errorf("a stochastic program has two stages, but the time file names %d", len(s.names))
	}
	return s, nil
}

// addPeriod reads "column row name".
func (s *stages) addPeriod(l *lines, c *core) error {
	column, row, name := l.words[0], l.words[1], l.words[2]
	if len(s.names) == 2 {
		return l.Errorf("%s is a third stage, and only programs of two stages are solved", text.Quote(name))
	}
	before, isFree := c.freeRows[row]
	if i, known := c.rows[row]; known {
		before = int(i)
	} else if !isFree {
		return l.Errorf("row %s is not in the core", text.Quote(row))
	}
	s.names, s.vars, s.rows = append(s.names, name), int(c.vars[column]), before
	if len(s.names) == 2 {
		return s.check(l, c.model)
	}
	if s.vars > 0 {
		return l.Errorf("the first stage starts at column %s, but the core starts at %s", text.Quote(column), text.Quote(c.model.VarName(0)))
	}
	if s.rows > 0 && !isFree {
		return l.Errorf("the first stage starts at row %s, but the core starts at %s", text.Quote(row), text.Quote(c.model.RowName(0)))
	}
	return nil
}

// check makes sure that the first stage does not depend on the second.
func (s *stages) check(l *lines, m *master.Model) error {
	for _, row := range m.Rows[:s.rows] {
		for _, t := range row.Terms {
			if int(t.Var) >= s.vars {
				return l.Errorf("row %s is in the first stage, but uses column %s of the second", text.Quote(row.Name), text.Quote(m.VarName(t.Var)))
			}
		}
	}
	return nil
}
