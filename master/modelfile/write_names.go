package modelfile

import (
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// rename makes the names legal and distinct, in place, and keeps those that are so already. It returns one more
// distinct name, which is like spare.
func (w *writer) rename(names []string, spare string) string {
	var taken index
	var changed []int
	for i, name := range names {
		if w.legal(name) != name {
			changed = append(changed, i)
		} else if _, isNew := taken.add(name); !isNew {
			changed = append(changed, i)
		}
	}
	serial := 0
	distinct := func(base string) string {
		for name := base; ; {
			if _, isNew := taken.add(name); isNew {
				return name
			}
			serial++
			suffix := "_" + strconv.FormatInt(int64(serial), 36)
			name = strings.ToValidUTF8(base[:min(len(base), w.longestName()-len(suffix))], "") + suffix
		}
	}
	for _, i := range changed {
		w.renamed.note(names[i])
		names[i] = distinct(w.legal(names[i]))
	}
	return distinct(spare)
}

// longestName is in bytes. Clp takes no more than 100 in an LP file.
func (w *writer) longestName() int {
	if w.format == FixedMPS {
		return 8
	}
	return 100
}

// legal returns the nearest name that every reader of the format takes as just a name.
func (w *writer) legal(name string) string {
	if w.format == FreeMPS {
		name = norm.NFC.String(name)
	} else {
		name = norm.NFD.String(name) // so that letters lose only their accents
	}
	name = strings.Map(func(r rune) rune {
		switch {
		case w.allows(r):
			return r
		case unicode.Is(unicode.Mn, r):
			return -1
		case r == '[' || r == ']':
			return '(' + (r-'[')/2
		}
		return '_'
	}, name)
	if name == "" || w.isReserved(name) {
		name = "_" + name
	}
	return strings.ToValidUTF8(name[:min(len(name), w.longestName())], "")
}

func (w *writer) allows(r rune) bool {
	switch {
	case r > unicode.MaxASCII:
		return w.format == FreeMPS && unicode.In(r, unicode.L, unicode.M, unicode.N, unicode.P, unicode.S) && r != unicode.ReplacementChar
	case w.format == LP:
		return unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("_!\"#$%&(),.?@'`{}~", r)
	}
	return r > ' ' && r < unicode.MaxASCII
}

// isReserved reports whether a reader could take the name for a number, a keyword, a marker or a comment.
func (w *writer) isReserved(name string) bool {
	if w.format != LP {
		return strings.IndexByte("$*'", name[0]) >= 0 || name == "+" || name == "-"
	}
	l := lexer{token: token{kind: tokenName, text: name}, unread: " to"}
	section, _ := l.keyword()
	_, sense := parseSense(name)
	return name[0]-'0' <= 9 || name[0] == '.' || section != noSection || sense || isInfinity(name) || strings.EqualFold(name, "free")
}
