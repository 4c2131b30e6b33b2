package text

import "strings"

// A Scanner walks the lines of a file that are not blank, and the fields of each. Blanks and tabs separate fields.
// A copy of a Scanner goes on from the same place, which is the way to look ahead.
type Scanner struct {
	file   *File
	unread string // what follows the current line
	text   string // the current line
	rest   string // the part of text that no field has taken
	line   int
}

// Scan returns a Scanner that stands before the first line.
func (f *File) Scan() *Scanner { return &Scanner{file: f, unread: f.Text} }

// ScanNumbers is like Scan for a format of bare numbers, and passes over a title: the lines before the first that has
// only numbers. If none comes soon, it passes over nothing.
func (f *File) ScanNumbers() *Scanner {
	s := f.Scan()
	for range headerSearch {
		before := *s
		numbers := s.Next()
		for numbers && s.More() {
			_, numbers = ParseFloat(s.Field())
		}
		if numbers {
			before.rest = ""
			return &before
		}
	}
	return f.Scan()
}

// Next moves to the next line that is not blank, and reports whether there is one.
func (s *Scanner) Next() bool {
	for s.unread != "" {
		s.line++
		if end := strings.IndexByte(s.unread, '\n'); end >= 0 {
			s.text, s.unread = s.unread[:end], s.unread[end+1:]
		} else {
			s.text, s.unread = s.unread, ""
		}
		if s.rest = skipBlanks(s.text); s.rest != "" {
			return true
		}
	}
	s.text, s.rest = "", ""
	return false
}

// Line is the number of the current line, counted from 1.
func (s *Scanner) Line() int { return s.line }

// Text is the whole of the current line.
func (s *Scanner) Text() string { return s.text }

// Rest is what no field has taken of the current line, without blanks around it.
func (s *Scanner) Rest() string { return trimBlanks(s.rest) }

// Unread is the number of bytes after the current line. It bounds how much a header can truthfully promise.
func (s *Scanner) Unread() int { return len(s.unread) }

// More reports whether the current line has another field.
func (s *Scanner) More() bool { return s.rest != "" }

// Flow moves on to the next field even if it is on a later line, and reports whether there is one.
func (s *Scanner) Flow() bool { return s.rest != "" || s.Next() }

// Field takes the next field of the current line. It is "" if there is none.
func (s *Scanner) Field() string {
	rest, n := s.rest, 0
	for n < len(rest) && rest[n] > ' ' {
		n++
	}
	s.rest = skipBlanks(rest[n:])
	return rest[:n]
}

// Skip takes the character c if it comes next on the line, and reports whether it did.
func (s *Scanner) Skip(c byte) bool {
	if s.rest == "" || s.rest[0] != c {
		return false
	}
	s.rest = skipBlanks(s.rest[1:])
	return true
}

// Float takes a finite number from the current line; what names it in the error. The number may touch a colon or a
// semicolon after it, which is left for Skip.
func (s *Scanner) Float(what string) (float64, error) {
	x, n := LeadingFloat(s.rest)
	if n == 0 || n < len(s.rest) && s.rest[n] > ' ' && s.rest[n] != ';' && s.rest[n] != ':' {
		return 0, s.expected(what, "a number")
	}
	s.rest = skipBlanks(s.rest[n:])
	return x, nil
}

// Int is like Float, for a whole number.
func (s *Scanner) Int(what string) (int, error) {
	before := s.rest
	x, err := s.Float(what)
	if err != nil || !isWhole(x) {
		s.rest = before
		return 0, s.expected(what, "a whole number")
	}
	return int(x), nil
}

func (s *Scanner) expected(what, kind string) error {
	ahead := *s
	if field := ahead.Field(); field != "" {
		return s.Errorf("%s %s is not %s", what, Quote(field), kind)
	}
	return s.Errorf("%s is missing", what)
}

// Errorf makes an error at the current line.
func (s *Scanner) Errorf(format string, args ...any) error {
	return s.file.Errorf(s.line, format, args...)
}

// skipBlanks drops leading spaces and control characters.
func skipBlanks(s string) string {
	n := 0
	for n < len(s) && s[n] <= ' ' {
		n++
	}
	return s[n:]
}

func trimBlanks(s string) string {
	n := len(s)
	for n > 0 && s[n-1] <= ' ' {
		n--
	}
	return skipBlanks(s[:n])
}
