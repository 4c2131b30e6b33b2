package text

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Printable spells out, as Go does, the characters that a terminal or a viewer would act on instead of showing:
// controls, line ends and changes of direction.
func Printable(s string) string {
	if !strings.ContainsFunc(s, isActive) {
		return s
	}
	var b strings.Builder
	for _, r := range s {
		if isActive(r) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func isActive(r rune) bool {
	if r < utf8.RuneSelf {
		return r < ' ' || r == 0x7f
	}
	return r >= utf8.RuneError && r <= 0xffff || unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// Quote puts a piece of a user's file in quotes for a message, shortened if it is long.
func Quote(s string) string { return strconv.Quote(shorten(s)) }

func shorten(s string) string {
	const longest = 60
	count := 0
	for at := range s {
		if count++; count > longest {
			return s[:at] + "…"
		}
	}
	return s
}

// SafeCell makes a name fit for a CSV file: one that a spreadsheet would run as a formula gets an apostrophe in
// front. Quoting is left to the CSV writer.
func SafeCell(s string) string {
	s = Printable(s)
	first, _ := utf8.DecodeRuneInString(strings.TrimSpace(s))
	if _, number := ParseFloat(s); !number && strings.ContainsRune("=+-@＝＋－＠", first) {
		return "'" + s
	}
	return s
}
