package textbook

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/colgen/colgen/master"
)

// Settings choose the variant. The zero value is the revised primal method in two phases, under Dantzig's rule.
type Settings struct {
	Rule  Rule
	Start Start

	// Dual chooses the dual simplex method, where the rule picks the leaving variable by its infeasibility.
	// If the first basis is not dual feasible, the offending costs are set aside until it is primal feasible,
	// and the primal method finishes.
	Dual bool

	// Exact keeps the full tableau in rationals. Each number of the model is read as the shortest decimal that
	// rounds to it, so 0.1 is one tenth.
	Exact bool

	// Trace, if set, is called before each pivot and at each other event.
	Trace func(Step)
}

// A Rule chooses the pivot. Unless it says otherwise, ties go to the smallest subscript.
// When a rule returns to an earlier basis, the run reports [Cycled] and goes on under Bland's.
type Rule int8

// The rules, as the primal method applies them to columns. The dual method applies them to rows.
const (
	// Dantzig takes the most negative reduced cost.
	Dantzig Rule = iota
	// Bland takes the smallest subscript. It cannot cycle.
	Bland
	// Best takes the greatest improvement of the objective, at the price of a ratio test for each candidate.
	Best
	// Partial lists the √n most negative reduced costs of the n, and prices only those until none of them is negative.
	Partial
	// Normalized divides each reduced cost by the length of its column in the tableau, which it computes afresh.
	Normalized
	// Devex divides it by Harris's running estimate of the edge's length.
	Devex
	// Steepest divides it by the edge's true length, which Goldfarb and Reid's recurrence keeps up to date.
	Steepest
	// Lexicographic enters as Dantzig does, and breaks ties in the ratio test by the lexicographically least row.
	// It cannot cycle.
	Lexicographic
	// Naive takes the leftmost column and the topmost row of the short tableau.
	Naive
	// PartialNormalized is Partial on reduced costs that are divided by √(1 + ‖α‖²), for the column α of the tableau.
	PartialNormalized
)

var ruleNames = []string{
	"dantzig", "bland", "best", "partial", "normalized", "devex", "steepest", "lexicographic", "naive", "partial-normalized",
}

func (r Rule) String() string { return nameOf(ruleNames, r) }

// UnmarshalText reads a rule's name.
func (r *Rule) UnmarshalText(text []byte) error { return parse(ruleNames, string(text), r) }

// A Start is a way to get rid of the artificial variables.
type Start int8

// All starts end by pivoting out the artificials that are basic at zero. One that cannot leave marks a redundant row.
const (
	// TwoPhase first minimises the sum of the artificials.
	TwoPhase Start = iota
	// BigM gives them a cost M, which stays a symbol that is larger than any number.
	BigM
	// SingleArtificial first minimises one artificial variable a0, which relaxes all rows at once.
	SingleArtificial
)

var startNames = []string{"two-phase", "big-m", "single-artificial"}

func (s Start) String() string { return nameOf(startNames, s) }

// UnmarshalText reads a start's name.
func (s *Start) UnmarshalText(text []byte) error { return parse(startNames, string(text), s) }

func nameOf[T ~int8](names []string, value T) string {
	if value < 0 || int(value) >= len(names) {
		return fmt.Sprintf("unknown (%d)", int8(value))
	}
	return names[value]
}

func parse[T ~int8](names []string, name string, into *T) error {
	i := slices.Index(names, name)
	if i < 0 {
		return fmt.Errorf("%q is not one of %s", name, strings.Join(names, ", "))
	}
	*into = T(i)
	return nil
}

// The largest models that are taken. Beyond them a run would take hours.
const (
	maxTableauEntries = 50_000
	maxRows, maxVars  = 5_000, 50_000
)

// check refuses settings that make no sense, and models that are invalid or too large.
func (s *Settings) check(m *master.Model) error {
	if m == nil {
		return errors.New("the model is nil")
	}
	rows, vars := len(m.Rows), len(m.Vars)
	switch entries := (rows + 1) * (vars + rows + 1); {
	case s.Rule < 0 || int(s.Rule) >= len(ruleNames):
		return fmt.Errorf("the pivot rule is %v", s.Rule)
	case s.Start < 0 || int(s.Start) >= len(startNames):
		return fmt.Errorf("the start is %v", s.Start)
	case s.Dual && s.Start != TwoPhase:
		return fmt.Errorf("%v starts the primal method; the dual method has no artificial variable to price", s.Start)
	case s.Exact && entries > maxTableauEntries:
		return fmt.Errorf("the exact tableau would have %d entries, and the limit is %d; use the primal or the dual method",
			entries, maxTableauEntries)
	case rows > maxRows || vars > maxVars:
		return fmt.Errorf("the model has %d rows and %d variables, and a named rule or start takes at most %d and %d; "+
			"name neither, to use the default simplex method", rows, vars, maxRows, maxVars)
	}
	return m.Validate()
}
