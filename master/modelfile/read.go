package modelfile

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/internal/lp"
)

// infinity is the size from which a bound is read as an infinite number. One from lp.Infinity up to there means "none"
// to a model as well, but keeps its value, since stored solutions know their model by its numbers.
const infinity = 1e30

// Read reads a model in any of the formats, which it tells apart by content. The input may be compressed with gzip,
// and in any common encoding. Errors and warnings have the form "name:line: cause".
func Read(r io.Reader, name string) (m *master.Model, warnings []string, err error) {
	f, err := text.Load(r, name)
	if err != nil {
		return nil, nil, err
	}
	var read *draft
	switch firstWord(f) {
	case "NAME", "ROWS", "OBJSENSE", "OBJSENS", "OBJNAME":
		read, err = readMPS(f)
	default:
		read, err = readLP(f)
	}
	if err != nil {
		if other := f.Expect(text.MPS, text.LP); other != nil {
			err = other
		}
		return nil, nil, err
	}
	return &read.Model, append(f.Warnings, read.warnings...), nil
}

// firstWord is the first field outside a comment, in upper case.
func firstWord(f *text.File) string {
	for s := f.Scan(); s.Next(); {
		if word := s.Field(); word[0] != '*' && word[0] != '\\' {
			return strings.ToUpper(word)
		}
	}
	return ""
}

// A draft is a model that is being read.
type draft struct {
	master.Model
	file     *text.File
	vars     index
	warnings []string
	warned   map[string]bool
}

// warn gives each kind of warning once, at the first line that needs it.
func (d *draft) warn(line int, format string, args ...any) {
	if d.warned[format] {
		return
	}
	if d.warned == nil {
		d.warned = map[string]bool{}
	}
	d.warned[format] = true
	d.warnings = append(d.warnings, d.file.Errorf(line, format, args...).Error())
}

// variable finds a variable, or adds it with the default bounds.
func (d *draft) variable(name string) (v master.Var, isNew bool) {
	at, isNew := d.vars.add(name)
	if isNew {
		d.AddVar(name, 0, 0, math.Inf(1))
	}
	return master.Var(at), isNew
}

// parseBound reads a number that may be infinite.
func parseBound(s string) (float64, bool) {
	if x, ok := text.ParseFloat(s); ok {
		return widen(x), true
	}
	if overflowLength(s) == len(s) {
		x, _ := strconv.ParseFloat(s, 64)
		return x, true
	}
	if rest, negative := strings.CutPrefix(s, "-"); negative {
		return math.Inf(-1), isInfinity(rest)
	}
	return math.Inf(1), isInfinity(strings.TrimPrefix(s, "+"))
}

// overflowLength is the length of the number at the start of s if that is too large for a double, and else -1.
// The largest double, which some tools write for "none", becomes such a number when it is rounded to fewer digits.
func overflowLength(s string) int {
	n := 0
	for n < len(s) && (strings.IndexByte("0123456789.eE", s[n]) >= 0 || (s[n] == '+' || s[n] == '-') && (n == 0 || s[n-1]|0x20 == 'e')) {
		n++
	}
	_, err := strconv.ParseFloat(s[:n], 64)
	if !errors.Is(err, strconv.ErrRange) {
		return -1
	}
	return n
}

// less is a bound less a constant. A bound that means "none" stays as it is.
func less(bound, constant float64) float64 {
	if math.Abs(bound) >= lp.Infinity && num.Finite(constant) {
		return bound
	}
	return bound - constant
}

func isInfinity(s string) bool {
	return strings.EqualFold(s, "inf") || strings.EqualFold(s, "infinity")
}

func widen(x float64) float64 {
	if math.Abs(x) >= infinity {
		return math.Copysign(math.Inf(1), x)
	}
	return x
}

func unsupported(feature string) error {
	return fmt.Errorf("the model has %s, which colgen does not solve; it takes linear and mixed-integer models", feature)
}
