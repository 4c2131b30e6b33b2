package modelfile

import (
	"strings"

	"github.com/colgen/colgen/internal/text"
)

// An lpSection is a part of an LP file.
type lpSection uint8

const (
	noSection lpSection = iota
	rowSection
	boundSection
	generalSection
	binarySection
	semiSection
	sosSection
	functionSection
	endSection
)

// keyword returns the section that the lexer's words would start, and how many tokens they are.
func (l *lexer) keyword() (_ lpSection, tokens int) {
	if l.kind != tokenName || len(l.text) > len("semicontinuous") {
		return noSection, 0
	}
	var buffer [len("semicontinuous")]byte
	word := buffer[:copy(buffer[:], l.text)]
	for i, c := range word {
		if 'A' <= c && c <= 'Z' {
			word[i] |= 0x20
		}
	}
	followedBy := func(second string) bool {
		next := l.peek()
		return !next.startsLine && strings.EqualFold(next.text, second)
	}
	switch string(word) {
	case "st", "st.", "s.t.", "s.t":
		return rowSection, 1
	case "subject", "such":
		if followedBy("to") || followedBy("that") {
			return rowSection, 2
		}
	case "lazy", "user":
		if followedBy("constraints") || followedBy("cuts") {
			return rowSection, 2 + l.peek().level()
		}
	case "bounds", "bound":
		return boundSection, 1
	case "general", "generals", "gen", "integer", "integers", "int":
		if followedBy("constraints") {
			return functionSection, 2
		}
		return generalSection, 1
	case "binary", "binaries", "bin":
		return binarySection, 1
	case "semi", "semis", "semicontinuous":
		if strings.HasPrefix(l.unread, "-") {
			return semiSection, 3
		}
		return semiSection, 1
	case "sos":
		return sosSection, 1
	case "pwlobj", "pwl":
		return functionSection, 1
	case "end":
		return endSection, 1
	}
	return noSection, 0
}

// level is 1 if the line ends with one number after the current token, as Gurobi's "Lazy Constraints 2" does, and else 0.
func (l lexer) level() (tokens int) {
	l.advance()
	if l.kind == tokenNumber && !l.startsLine && l.peek().startsLine {
		return 1
	}
	return 0
}

// startsSection returns the section that the current token starts, and how many tokens its heading has. It tells a
// keyword from a variable of the same name by what the grammar allows around it.
func (r *lpReader) startsSection() (_ lpSection, tokens int) {
	if r.section == noSection && r.kind == tokenLabel && r.startsLine { // "s.t.:"
		word := r.lexer
		word.kind = tokenName
		section, tokens := word.keyword()
		if section == rowSection && tokens == 1 && !r.rowHeadingFollows() {
			return section, tokens
		}
	}
	section, tokens := r.keyword()
	if tokens == 1 && r.isVariable(section) {
		return noSection, 0
	}
	return section, tokens
}

// isVariable reports whether the current token is a variable, although it is spelled like the heading of a section.
func (r *lpReader) isVariable(section lpSection) bool {
	next, known := r.peek(), r.vars.find(r.text) >= 0
	operator := !next.startsLine && (next.kind == tokenSign || next.kind == tokenRelation || strings.EqualFold(next.text, "free"))
	switch {
	case r.section == noSection && r.rowHeadingFollows():
		return true
	case r.section == noSection && section == rowSection:
		return false
	case operator, next.kind == tokenRelation && section != rowSection:
		return true
	case section == endSection:
		return known && next.kind != tokenEOF
	case r.inList() && (section == r.section || section == rowSection):
		return known // no file starts the same list again, or has rows after it
	}
	return known && r.indented && (!r.startsLine || !r.headingIndented)
}

func (r *lpReader) inList() bool { return r.section == generalSection || r.section == binarySection }

// checkHeading refuses a heading that could as well be an entry of the list above it. Only indentation tells those apart.
func (r *lpReader) checkHeading() error {
	if !r.inList() || r.vars.find(r.text) < 0 || r.peek().kind == tokenEOF && strings.EqualFold(r.text, "end") {
		return nil
	}
	if r.entriesIndented && !r.indented {
		return nil
	}
	return r.errorf("%s may be the variable or the start of a section; indent the names under each heading, or rename the variable",
		text.Quote(r.text))
}

// rowHeadingFollows reports whether the heading of the rows comes later than the current token of the objective.
func (r *lpReader) rowHeadingFollows() bool {
	if r.afterRowHeading == 0 {
		r.afterRowHeading = 1 + findRowHeading(r.lexer)
	}
	return len(r.unread) >= r.afterRowHeading
}

// findRowHeading looks ahead, up to the first relation, for a line that can only be the heading of the rows. It returns
// the length of the text after that line's first word, or all of the text if there is none.
func findRowHeading(l lexer) int {
	all := len(l.unread)
	for l.advance(); l.kind != tokenEOF && l.kind != tokenRelation; l.advance() {
		section, tokens := l.keyword()
		if section != rowSection || !l.startsLine || l.text[0]|0x20 != 's' {
			continue
		}
		if tokens > 1 || l.peek().startsLine {
			return len(l.unread)
		}
	}
	return all
}

func (r *lpReader) atVariable() bool {
	if r.kind != tokenName || !r.startsLine && r.section != noSection {
		return r.kind == tokenName
	}
	section, _ := r.startsSection()
	return section == noSection || !r.startsLine && section != rowSection
}
