package text

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Lookalikes finds two of the distinct names that differ only in letter case, accents, width, blanks or punctuation,
// and so are probably one name typed in two ways. Codes, which have digits or under three letters, are never alike.
func Lookalikes(names []string) (a, b string, found bool) {
	seen := map[string]string{}
	for _, name := range names {
		if strings.ContainsFunc(name, unicode.IsDigit) {
			continue
		}
		letters := strings.Map(func(r rune) rune {
			if unicode.IsLetter(r) {
				return unicode.ToLower(r)
			}
			return -1
		}, norm.NFKD.String(name))
		if other, ok := seen[letters]; ok && len(letters) >= 3 {
			return other, name, true
		}
		seen[letters] = name
	}
	return "", "", false
}
