package text

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"sync/atomic"
)

// A Choice is a user's word on which column holds a field. It applies to every table that has a column of that name,
// and the last that applies counts. With an empty name, no column holds the field.
type Choice struct {
	field, name string
	applied     atomic.Bool
}

// ParseChoice reads FIELD=NAME.
func ParseChoice(s string) (*Choice, error) {
	field, name, ok := strings.Cut(s, "=")
	if !ok || len(wordsOf(field)) == 0 {
		return nil, fmt.Errorf("%s is not of the form FIELD=NAME, such as cost=length", Quote(s))
	}
	return &Choice{field: strings.Join(wordsOf(field), ""), name: strings.TrimSpace(name)}, nil
}

// Applied reports whether a table has been read under the choice.
func (c *Choice) Applied() bool { return c.applied.Load() }

// position finds the chosen name as it is written, or else as a Column's names are found. It is -1 if there is none.
func (c *Choice) position(header []heading) int {
	at := slices.IndexFunc(header, func(h heading) bool { return strings.EqualFold(h.written, c.name) })
	key := strings.Join(wordsOf(c.name), "")
	if at >= 0 || key == "" {
		return at
	}
	return slices.IndexFunc(header, func(h heading) bool { return h.key == key })
}

// find lists the positions that could hold a column, the best first, and the choice that settled it, if one did.
func (f *File) find(c Column, header []heading) ([]int, *Choice) {
	for _, choice := range slices.Backward(f.choices) {
		if choice.field != c.String() {
			continue
		}
		if choice.name == "" {
			return nil, choice
		}
		at := choice.position(header)
		if at >= 0 {
			return []int{at}, choice
		}
	}
	return c.matches(header), nil
}

// SameField reports whether two choices are for one field.
func (c *Choice) SameField(other *Choice) bool { return c.field == other.field }

// Ignores reports whether the user has said that no column holds a field.
func (t *Table) Ignores(c Column) bool {
	found, choice := t.file.find(c, t.headings)
	return choice != nil && found == nil
}

// Without returns r, so marked that no column holds the field unless the user has chosen one.
func Without(r io.Reader, field string) io.Reader {
	source, ok := r.(Source)
	if !ok {
		source.Reader = r
	}
	source.Choices = append([]*Choice{{field: field}}, source.Choices...)
	return source
}
