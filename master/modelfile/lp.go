package modelfile

import (
	"math"
	"slices"
	"strings"

	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
)

type lpReader struct {
	draft
	lexer
	section lpSection // noSection in the objective

	// These tell keywords from variables.
	headingIndented bool // the first heading is
	entriesIndented bool // the latest row, bound or name that started a line was, and headings are not
	afterRowHeading int  // 1 more than findRowHeading, or 0 before that is needed

	rowNames index
	terms    []master.Term // of the expression being read
	place    []int32       // where each variable is in terms, if that entry is its own
	arena    []master.Term // rows keep their terms in shared blocks
	binaries []master.Var
}

func readLP(f *text.File) (*draft, error) {
	r := &lpReader{draft: draft{file: f}, lexer: newLexer(f.Text)}
	err := r.objective()
	for err == nil && r.section != endSection {
		section, tokens := r.startsSection()
		if section == noSection {
			err = r.statement()
		} else {
			err = r.heading(section, tokens)
		}
	}
	if err != nil {
		return nil, err
	}
	if r.kind != tokenEOF {
		return nil, r.errorf("%s follows End", text.Quote(r.text))
	}
	return &r.draft, r.finish()
}

func (r *lpReader) heading(section lpSection, tokens int) error {
	if err := r.checkHeading(); err != nil {
		return err
	}
	r.section = section
	for range tokens {
		r.advance()
	}
	return nil
}

func (r *lpReader) statement() error {
	if r.kind == tokenEOF {
		return r.unexpected("End")
	}
	if r.startsLine {
		r.entriesIndented = r.indented && !r.headingIndented
	}
	switch r.section {
	case rowSection:
		return r.row()
	case boundSection:
		return r.bound()
	case generalSection, binarySection:
		return r.integer()
	case semiSection:
		return r.errorf("%w", unsupported("semi-continuous variables"))
	case sosSection:
		return r.errorf("%w", unsupported("special ordered sets (SOS)"))
	case functionSection:
		return r.errorf("%w", unsupported("general or piecewise-linear terms"))
	}
	return r.unexpected(`+, - or "Subject To"`)
}

func (r *lpReader) objective() (err error) {
	r.headingIndented = r.indented
	section, _ := r.keyword()
	if section == rowSection { // the model only asks for a feasible point
		return nil
	}
	var ok bool
	if r.Sense, ok = parseSense(r.text); !ok {
		return r.unexpected("an LP file's Minimize or Maximize, or an MPS file's NAME or ROWS")
	}
	if r.kind == tokenLabel && strings.Contains(r.unread, ";") {
		return r.errorf("this looks like the LP format of lp_solve; colgen reads CPLEX LP and MPS")
	}
	if r.advance(); strings.EqualFold(r.text, "multi") && strings.HasPrefix(r.unread, "-obj") {
		return r.errorf("%w", unsupported("several objectives"))
	}
	if r.kind == tokenLabel {
		r.advance()
	}
	r.Offset, err = r.expression()
	for _, t := range r.terms {
		r.Vars[t.Var].Cost = t.Coef
	}
	return err
}

// expression reads a sum into r.terms, with one term for each variable, and returns the sum of its constants.
func (r *lpReader) expression() (constant float64, err error) {
	r.terms = r.terms[:0]
	for first := true; r.kind == tokenSign || first && (r.kind == tokenNumber || r.atVariable()); first = false {
		coef := r.signs()
		if r.kind == tokenNumber {
			coef *= r.value
			if r.advance(); r.text == "*" {
				r.advance()
			} else if !r.atVariable() {
				constant += coef
				continue
			}
		}
		if r.kind != tokenName {
			return 0, r.unexpected("a variable")
		}
		if isInfinity(r.text) && r.vars.find(r.text) < 0 {
			constant += coef * math.Inf(1)
		} else {
			r.addTerm(coef)
		}
		r.advance()
	}
	return constant, nil
}

func (r *lpReader) signs() float64 {
	sign := 1.0
	for ; r.kind == tokenSign; r.advance() {
		sign *= r.value
	}
	return sign
}

func (r *lpReader) addTerm(coef float64) {
	v, _ := r.variable(r.text)
	for int(v) >= len(r.place) {
		r.place = append(r.place, 0)
	}
	if at := int(r.place[v]); at < len(r.terms) && r.terms[at].Var == v {
		r.terms[at].Coef += coef
		r.warn(r.line, "%s stands twice in one sum; its terms add up, which some solvers do not do", text.Quote(r.text))
		return
	}
	r.place[v] = int32(len(r.terms))
	r.terms = append(r.terms, master.Term{Var: v, Coef: coef})
}

// row reads "[name:] sum relation number", or "[name:] number relation sum [relation number]".
func (r *lpReader) row() error {
	row := master.Constraint{Lower: math.Inf(-1), Upper: math.Inf(1)}
	if r.kind == tokenLabel {
		row.Name = r.text
		if _, isNew := r.rowNames.add(row.Name); !isNew {
			r.warn(r.line, "more than one row is named %s", text.Quote(row.Name))
		}
		r.advance()
	}
	constant, err := r.expression()
	if err != nil {
		return err
	}
	before := math.NaN() // the relation of the sum to a number on its left
	if len(r.terms) == 0 && r.kind == tokenRelation && !r.lastRelation() {
		left := widen(constant)
		before = -r.value
		r.advance()
		if constant, err = r.expression(); err != nil {
			return err
		}
		relate(&row.Lower, &row.Upper, before, less(left, constant))
	}
	if math.IsNaN(before) || r.kind == tokenRelation {
		relation, right, err := r.rightSide(before)
		if err != nil {
			return err
		}
		relate(&row.Lower, &row.Upper, relation, less(right, constant))
	}
	if section, _ := r.keyword(); !r.startsLine && r.kind != tokenLabel && section == noSection {
		return r.unexpected("the row to end with one number on its right")
	}
	row.Terms = r.keep(slices.DeleteFunc(r.terms, func(t master.Term) bool { return t.Coef == 0 }))
	r.Rows = append(r.Rows, row)
	return nil
}

// lastRelation reports whether only a number follows the current relation on its line.
func (r *lpReader) lastRelation() bool {
	ahead := r.peek()
	for ahead.kind == tokenSign {
		ahead.advance()
	}
	return (ahead.kind == tokenNumber || isInfinity(ahead.text)) && ahead.peek().startsLine
}

// rightSide reads "relation number". The relation must oppose the one before, unless that is NaN.
func (r *lpReader) rightSide(before float64) (relation, x float64, err error) {
	if r.kind != tokenRelation {
		return 0, 0, r.unexpected("+, -, <=, >= or =")
	}
	if relation = r.value; relation*before >= 0 {
		return 0, 0, r.errorf("the two relations of a range must both be <=, or both be >=")
	}
	r.advance()
	x, err = r.limit()
	return relation, x, err
}

// limit reads a signed number that may be infinite.
func (r *lpReader) limit() (float64, error) {
	x := r.signs()
	switch {
	case r.kind == tokenNumber:
		x *= widen(r.value)
	case r.kind == tokenName && isInfinity(r.text):
		x *= math.Inf(1)
	default:
		return 0, r.unexpected("a number")
	}
	r.advance()
	return x, nil
}

func relate(lower, upper *float64, relation, x float64) {
	if relation >= 0 {
		*lower = x
	}
	if relation <= 0 {
		*upper = x
	}
}

func (r *lpReader) keep(terms []master.Term) []master.Term {
	if len(terms) > cap(r.arena)-len(r.arena) {
		r.arena = make([]master.Term, 0, max(len(terms), min(2*cap(r.arena)+64, 1<<16)))
	}
	start := len(r.arena)
	r.arena = append(r.arena, terms...)
	return slices.Clip(r.arena[start:])
}

// bound reads "[number relation] variable [relation number]", or "variable free".
func (r *lpReader) bound() (err error) {
	before, left := math.NaN(), 0.0
	if r.kind != tokenName || isInfinity(r.text) && r.vars.find(r.text) < 0 {
		if left, err = r.limit(); err != nil {
			return err
		}
		if r.kind != tokenRelation {
			return r.unexpected("<=, >= or =, as a bound is on one variable with no coefficient")
		}
		before = -r.value
		if r.advance(); r.kind != tokenName {
			return r.unexpected("a variable")
		}
	}
	j, _ := r.variable(r.text)
	v, line := &r.Vars[j], r.line
	relate(&v.Lower, &v.Upper, before, left)
	if r.advance(); math.IsNaN(before) && strings.EqualFold(r.text, "free") {
		v.Lower, v.Upper = math.Inf(-1), math.Inf(1)
		r.advance()
	} else if math.IsNaN(before) || r.kind == tokenRelation {
		relation, right, err := r.rightSide(before)
		if err != nil {
			return err
		}
		relate(&v.Lower, &v.Upper, relation, right)
	}
	if v.Upper < 0 && v.Lower == 0 {
		r.warn(line, "%s has a negative upper bound; its lower bound stays 0 unless it is given one", text.Quote(v.Name))
	}
	return nil
}

func (r *lpReader) integer() error {
	if r.kind != tokenName {
		return r.unexpected("a variable")
	}
	v, isNew := r.variable(r.text)
	if isNew {
		r.warn(r.line, "%s is declared integer, but is in no row and has no cost", text.Quote(r.text))
	}
	r.Vars[v].Integer = true
	if r.section == binarySection {
		r.binaries = append(r.binaries, v)
	}
	r.advance()
	return nil
}

func (r *lpReader) finish() error {
	for _, j := range r.binaries {
		v := &r.Vars[j]
		v.Lower, v.Upper = max(v.Lower, 0), min(v.Upper, 1)
	}
	if err := r.Validate(); err != nil {
		return r.file.Errorf(0, "%w", err)
	}
	return nil
}

func (r *lpReader) unexpected(want string) error {
	switch r.text {
	case "":
		return r.errorf("the file ends before End; is it cut short?")
	case "[", "^", "*":
		return r.errorf("%w", unsupported("quadratic terms"))
	case "->":
		return r.errorf("%w", unsupported("indicator constraints"))
	}
	return r.errorf("expected %s; found %s", want, text.Quote(r.text))
}

func (r *lpReader) errorf(format string, args ...any) error {
	return r.file.Errorf(r.line, format, args...)
}
