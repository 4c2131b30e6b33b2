package modelfile

import (
	"math"
	"strings"

	"github.com/colgen/colgen/internal/text"
)

type tokenKind uint8

const (
	tokenEOF tokenKind = iota
	tokenName
	tokenLabel // a name and its colon
	tokenNumber
	tokenSign     // its value is 1 or -1
	tokenRelation // its value is -1 for <=, 0 for = and 1 for >=
	tokenOther
)

type token struct {
	kind       tokenKind
	startsLine bool
	indented   bool
	line       int
	text       string
	value      float64
}

// A lexer splits an LP file into tokens. A copy goes on from the same place.
type lexer struct {
	token         // the current one
	unread string // what follows it
}

func newLexer(source string) lexer {
	if strings.IndexByte(source, "≤"[0]) >= 0 {
		source = strings.NewReplacer("≤", "<=", "≥", ">=", "−", "-").Replace(source)
	}
	l := lexer{unread: "\n" + source}
	l.advance()
	return l
}

// peek returns a lexer at the next token.
func (l lexer) peek() lexer {
	l.advance()
	return l
}

func (l *lexer) advance() {
	s := l.skipSpace()
	n := 1
	if s == "" {
		l.kind, l.text, l.unread, l.startsLine = tokenEOF, "", "", true
		return
	}
	switch c := s[0]; {
	case c-'0' <= 9 || c == '.':
		n = l.number(s)
	case c == '-' && strings.HasPrefix(s, "->"):
		l.kind, n = tokenOther, 2
	case c == '+' || c == '-':
		l.kind, l.value = tokenSign, float64(',')-float64(c)
	case c == '<' || c == '>' || c == '=':
		l.kind, l.value = tokenRelation, float64(c)-float64('=')
		if len(s) > 1 && (s[1] == '=' || c == '=' && (s[1] == '<' || s[1] == '>')) {
			l.value, n = l.value+float64(s[1])-float64('='), 2
		}
	case c == '[' || c == ';' || endsName(c):
		l.kind = tokenOther
	default:
		l.kind, n = tokenName, nameLength(s)
	}
	if l.kind == tokenNumber && l.startsLine {
		if whole := nameLength(s); strings.HasPrefix(s[whole:], ":") { // rows are sometimes named 1, 2a, ...
			l.kind, n = tokenName, whole
		}
	}
	l.text, l.unread = s[:n], s[n:]
	if l.kind == tokenName {
		rest := l.unread
		for rest != "" && (rest[0] == ' ' || rest[0] == '\t') {
			rest = rest[1:]
		}
		if rest != "" && rest[0] == ':' {
			l.kind, l.unread = tokenLabel, rest[1:]
		}
	}
}

// skipSpace passes over blanks and comments, and notes where the next token stands.
func (l *lexer) skipSpace() string {
	s := l.unread
	l.startsLine, l.indented = false, true
	for s != "" {
		switch c := s[0]; {
		case c == '\\':
			if end := strings.IndexByte(s, '\n'); end >= 0 {
				s = s[end:]
				continue
			}
			return ""
		case c == '\n' && len(s) > 1:
			l.line++
			l.startsLine, l.indented = true, false
		case c <= ' ':
			l.indented = true
		default:
			return s
		}
		s = s[1:]
	}
	return ""
}

func (l *lexer) number(s string) (n int) {
	l.kind = tokenNumber
	l.value, n = text.LeadingFloat(s)
	for i := range n {
		if s[i]|0x20 == 'd' { // 3d1 is three times d1
			l.value, n = text.LeadingFloat(s[:i])
			break
		}
	}
	if n > 0 {
		return n
	}
	l.value, n = math.Inf(1), overflowLength(s)
	if n < 0 {
		l.kind, n = tokenOther, nameLength(s)
	}
	return n
}

func endsName(c byte) bool {
	switch c {
	case '+', '-', '*', '^', '<', '>', '=', ':', '\\':
		return true
	}
	return c <= ' '
}

// nameLength measures the name at the start of s. Between square brackets it may hold operators, as x[a-b] does.
func nameLength(s string) int {
	n := 0
	for ; n < len(s) && !endsName(s[n]); n++ {
		if s[n] == '[' {
			if end := strings.IndexAny(s[n+1:], "[] \t\n"); end >= 0 && s[n+1+end] == ']' {
				n += end + 1
			}
		}
	}
	return n
}
