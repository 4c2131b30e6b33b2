package text

import (
	"errors"
	"slices"
	"strings"
)

// maxCells bounds the memory that one row can claim. A table of distances has a cell for each city.
const maxCells = 1 << 20

// records splits CSV text into rows of trimmed cells. Package encoding/csv would copy every row, and refuses the
// blanks that people leave around quotes.
type records struct {
	unread    string
	delimiter byte // a blank stands for any run of blanks and tabs
	cells     []string
	line      int // on which the current row starts
	linesRead int
	err       error
}

// next moves to the next row that has something in it and is no comment.
func (r *records) next() bool {
	for r.err == nil && r.unread != "" {
		r.line = r.linesRead + 1
		r.cells = r.cells[:0]
		for more := true; more && r.err == nil; {
			more = r.cell()
		}
		r.linesRead++
		comment := len(r.cells) == 1 && isNote(r.cells[0]) || r.delimiter == ' ' && r.cells[0] == "#"
		if r.err == nil && !comment && r.width() > 0 {
			return true
		}
	}
	return false
}

// isNote recognises a comment, and the fence around a table that was copied from Markdown.
func isNote(cell string) bool { return strings.HasPrefix(cell, "#") || strings.HasPrefix(cell, "```") }

// width is the number of cells up to the last that is not empty.
func (r *records) width() int {
	n := len(r.cells)
	for n > 0 && r.cells[n-1] == "" {
		n--
	}
	return n
}

// untabbed takes a header that was read on from start. If the row below is too wide, because runs of tabs only line up
// the columns, it returns the same header under blanks. Otherwise it returns r.
func (r records) untabbed(start records) records {
	below := r.fork()
	if r.delimiter != '\t' || !below.next() || below.width() <= len(r.cells) {
		return r
	}
	start.delimiter, start.cells = ' ', nil
	if !start.next() || !slices.Equal(start.cells[:start.width()], r.cells[:r.width()]) {
		return r
	}
	if below = start.fork(); !below.next() || below.width() != start.width() {
		return r
	}
	return start
}

// fork returns a copy that reads on by itself.
func (r records) fork() records {
	r.cells = slices.Clone(r.cells)
	return r
}

// cell takes one cell with what ends it, and reports whether the row has another.
func (r *records) cell() bool {
	s := r.skipPadding(r.unread)
	var value string
	if strings.HasPrefix(s, `"`) {
		value, s = r.quoted(s[1:])
	} else {
		n := 0
		for n < len(s) && !r.ends(s[n]) {
			n++
		}
		value, s = s[:n], s[n:]
	}
	if r.cells = append(r.cells, trimBlanks(value)); len(r.cells) > maxCells {
		r.err = errors.New("the row has more than the limit of a million cells")
	}
	if s == "" {
		r.unread = ""
		return false
	}
	r.unread = s[1:]
	return s[0] != '\n'
}

func (r *records) ends(c byte) bool {
	return c == r.delimiter || c == '\n' || c == '\t' && r.delimiter == ' '
}

func (r *records) skipPadding(s string) string {
	for s != "" && (s[0] == ' ' || s[0] == '\t' && r.delimiter != '\t') {
		s = s[1:]
	}
	return s
}

// quoted takes a cell whose opening quote has been taken.
func (r *records) quoted(s string) (value, rest string) {
	end := 0
	for {
		n := strings.IndexByte(s[end:], '"')
		if n < 0 {
			r.err = errors.New("a quote opens here and never closes")
			return "", ""
		}
		if end += n; !strings.HasPrefix(s[end:], `""`) {
			break
		}
		end += 2
	}
	value, rest = s[:end], s[end+1:]
	r.linesRead += strings.Count(value, "\n")
	if r.delimiter != ' ' {
		rest = r.skipPadding(rest)
	}
	if rest != "" && !r.ends(rest[0]) {
		r.err = errors.New(`text follows a closing quote; write a quote inside a cell as ""`)
	}
	return strings.ReplaceAll(value, `""`, `"`), rest
}
