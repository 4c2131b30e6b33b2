package report

import (
	"fmt"
	"io"
	"math"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/width"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
)

// MaxRows is how many rows of a table fit in a report that is read on one screen.
const MaxRows = 15

// A Report is an answer as people read it. Names may be passed as they are: it escapes what a terminal would act on.
type Report struct {
	text    strings.Builder
	summary *decomp.Summary
	relaxed bool
}

// New starts the report of a solve. A report that has no headline may be the zero value.
func New(summary *decomp.Summary, relaxed bool) *Report {
	return &Report{summary: summary, relaxed: relaxed}
}

// String returns the lines so far.
func (r *Report) String() string { return r.text.String() }

// Linef adds one line.
func (r *Report) Linef(format string, args ...any) {
	r.text.WriteString(text.Printable(strings.TrimRight(fmt.Sprintf(format, args...), " ")))
	r.text.WriteByte('\n')
}

// Headline gives the status, with the reason or the value. The objective is what the value measures: "total cost".
func (r *Report) Headline(objective string) {
	s := r.summary
	status := s.Status.String()
	if r.relaxed && s.Status != master.Limit {
		status += " (linear relaxation)"
	}
	switch {
	case s.Status == master.Optimal && s.Gap() <= decomp.DefaultGap:
		r.Linef("%s: %s %s", status, objective, Num(s.Objective))
	case s.Status == master.Optimal:
		r.Linef("%s within %s: %s %s, bound %s", status, Percent(s.Gap()), objective, Num(s.Objective), Num(s.Bound))
	case s.Status == master.Limit:
		found, proved := "no solution yet", "no bound yet"
		if !math.IsInf(s.Objective, 0) {
			found = "best " + objective + " " + Num(s.Objective)
		}
		if !math.IsInf(s.Bound, 0) {
			proved = "bound " + Num(s.Bound)
		}
		if !math.IsInf(s.Gap(), 0) {
			proved += ", gap " + gapOf(s)
		}
		r.Linef("stopped (%s): %s, %s", s.Reason, found, proved)
	case s.Reason != "":
		r.Linef("%s: %s", status, s.Reason)
	default:
		r.Linef("%s", status)
	}
}

// gapOf writes a gap as a share of the objective. Of an objective near zero that would be a huge percentage of nothing.
func gapOf(s *decomp.Summary) string {
	if math.Abs(s.Objective) < 1 && s.Gap() >= 1 {
		return Brief(s.Gap()) + " (absolute)"
	}
	return Percent(s.Gap())
}

// Table adds the first of n rows under a title, and says how many more there are. Put what matters most first.
func (r *Report) Table(title string, header []string, n int, row func(i int) []string) {
	if n <= MaxRows+1 {
		r.FullTable(title, header, n, row)
		return
	}
	r.FullTable(title, header, MaxRows, row)
	r.Linef("  and %s more; --solution writes them all", Num(float64(n-MaxRows)))
}

// FullTable adds all n rows, with numbers aligned on the right. It adds nothing if n is 0.
func (r *Report) FullTable(title string, header []string, n int, row func(i int) []string) {
	if n == 0 {
		return
	}
	rows := [][]string{header}
	widths, words := make([]int, len(header)), make([]bool, len(header))
	for i := range n {
		rows = append(rows, row(i))
	}
	for i, cells := range rows {
		for k, cell := range cells {
			widths[k] = max(widths[k], displayWidth(text.Printable(cell)))
			words[k] = words[k] || i > 0 && !isNumeral(cell)
		}
	}
	if r.Linef(""); title != "" {
		r.Linef("%s", title)
	}
	for _, cells := range rows {
		var line strings.Builder
		for k, cell := range cells {
			padding := strings.Repeat(" ", widths[k]-displayWidth(text.Printable(cell)))
			if words[k] {
				line.WriteString("  " + cell + padding)
			} else {
				line.WriteString("  " + padding + cell)
			}
		}
		r.Linef("%s", line.String())
	}
}

func isNumeral(cell string) bool {
	_, ok := text.ParseFloat(strings.TrimSuffix(strings.ReplaceAll(cell, ",", ""), "%"))
	return ok || text.IsUnlimited(strings.TrimPrefix(cell, "-"))
}

// displayWidth is the number of cells that s takes on a terminal.
func displayWidth(s string) int {
	n := 0
	for _, r := range s {
		if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
			n += 2
		} else if !unicode.Is(unicode.Mn, r) {
			n++
		}
	}
	return n
}

// Work ends the report with what the solve took.
func (r *Report) Work(elapsed time.Duration) {
	r.Linef("")
	r.Linef("%s", strings.Join(append([]string{fmt.Sprintf("%.2f s", elapsed.Seconds())}, counts(r.summary.Stats)...), ", "))
}

func counts(s decomp.Stats) []string {
	var parts []string
	for i, n := range [...]int{s.Nodes, s.Rounds, s.Columns, s.Cuts, s.Pivots} {
		if n > 0 {
			parts = append(parts, Count(n, [...]string{"node", "round", "column", "cut", "pivot"}[i]))
		}
	}
	return parts
}

// Message prints lines that may hold a user's names, so that none of them acts on the terminal.
func Message(w io.Writer, message string) {
	for line := range strings.SplitSeq(strings.TrimRight(message, "\n"), "\n") {
		fmt.Fprintln(w, text.Printable(strings.ReplaceAll(line, "\t", "  ")))
	}
}

// ProgressLine describes the state of a solve, which is nil before its first round.
func ProgressLine(state *decomp.Progress, elapsed time.Duration) string {
	parts := []string{fmt.Sprintf("%.1f s", elapsed.Seconds())}
	if state == nil {
		return parts[0] + "  solving"
	}
	known := func(x float64) bool { return !math.IsInf(x, 0) && !math.IsNaN(x) }
	if known(state.Objective) {
		parts = append(parts, "best "+Num(state.Objective))
	} else if known(state.Master) {
		parts = append(parts, "master "+Num(state.Master))
	}
	if known(state.Bound) {
		parts = append(parts, "bound "+Num(state.Bound))
	}
	summary := decomp.Summary{Objective: state.Objective, Bound: state.Bound}
	if known(summary.Gap()) {
		parts = append(parts, "gap "+gapOf(&summary))
	}
	if state.OpenNodes > 0 {
		parts = append(parts, Count(state.OpenNodes, "open node"))
	}
	return strings.Join(append(parts, counts(state.Stats)...), "  ")
}
