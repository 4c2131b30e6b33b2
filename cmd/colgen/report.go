package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/width"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
)

// reportRows is how many rows of a table fit in a report that is read on one screen.
const reportRows = 15

// A report is an answer as people read it. Names may be passed as they are: it escapes what a terminal would act on.
type report struct {
	text    strings.Builder
	summary *decomp.Summary
	relaxed bool
}

// linef adds one line.
func (r *report) linef(format string, args ...any) {
	r.text.WriteString(text.Printable(strings.TrimRight(fmt.Sprintf(format, args...), " ")))
	r.text.WriteByte('\n')
}

// headline gives the status, with the reason or the value. The objective is what the value measures: "total cost".
func (r *report) headline(objective string) {
	s := r.summary
	status := s.Status.String()
	if r.relaxed && s.Status != master.Limit {
		status += " (linear relaxation)"
	}
	switch {
	case s.Status == master.Optimal && s.Gap() <= decomp.DefaultGap:
		r.linef("%s: %s %s", status, objective, num(s.Objective))
	case s.Status == master.Optimal:
		r.linef("%s within %s: %s %s, bound %s", status, percent(s.Gap()), objective, num(s.Objective), num(s.Bound))
	case s.Status == master.Limit:
		found, proved := "no solution yet", "no bound yet"
		if !math.IsInf(s.Objective, 0) {
			found = "best " + objective + " " + num(s.Objective)
		}
		if !math.IsInf(s.Bound, 0) {
			proved = "bound " + num(s.Bound)
		}
		if gap := s.Gap(); !math.IsInf(gap, 0) {
			proved += ", gap " + percent(gap)
		}
		r.linef("stopped (%s): %s, %s", s.Reason, found, proved)
	case s.Reason != "":
		r.linef("%s: %s", status, s.Reason)
	default:
		r.linef("%s", status)
	}
}

// table adds the first of n rows under a title, and says how many more there are. Put what matters most first.
func (r *report) table(title string, header []string, n int, row func(i int) []string) {
	if n <= reportRows+1 {
		r.fullTable(title, header, n, row)
		return
	}
	r.fullTable(title, header, reportRows, row)
	r.linef("  and %s more; --solution writes them all", num(float64(n-reportRows)))
}

// fullTable adds all n rows, with numbers aligned on the right. It adds nothing if n is 0.
func (r *report) fullTable(title string, header []string, n int, row func(i int) []string) {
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
	if r.linef(""); title != "" {
		r.linef("%s", title)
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
		r.linef("%s", line.String())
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

// work ends the report with what the solve took.
func (r *report) work(elapsed time.Duration) {
	r.linef("")
	r.linef("%s", strings.Join(append([]string{fmt.Sprintf("%.2f s", elapsed.Seconds())}, counts(r.summary.Stats)...), ", "))
}

func counts(s decomp.Stats) []string {
	var parts []string
	for i, n := range [...]int{s.Nodes, s.Rounds, s.Columns, s.Cuts, s.Pivots} {
		if n > 0 {
			parts = append(parts, count(n, [...]string{"node", "round", "column", "cut", "pivot"}[i]))
		}
	}
	return parts
}

// num writes a number for people, with ten significant digits at most: 18,880.5.
func num(x float64) string { return grouped(x, 10) }

// brief is like num, with six digits, for the cells of a table.
func brief(x float64) string { return grouped(x, 6) }

// precise is like num, with all the digits that a tolerance could concern.
func precise(x float64) string { return grouped(x, 14) }

func grouped(x float64, digits int) string {
	size := math.Abs(x)
	switch {
	case x == 0:
		return "0"
	case math.IsInf(x, 0):
		return strings.ToLower(strings.TrimPrefix(fmt.Sprint(x), "+"))
	case !(size >= 1e-5 && size < 1e15):
		return strconv.FormatFloat(x, 'g', digits, 64)
	}
	s := strconv.FormatFloat(size, 'f', max(0, digits-1-int(math.Floor(math.Log10(size)))), 64)
	whole, fraction, _ := strings.Cut(s, ".")
	s = strings.TrimRight("."+fraction, ".0")
	for ; len(whole) > 3; whole = whole[:len(whole)-3] {
		s = "," + whole[len(whole)-3:] + s
	}
	if x < 0 {
		return "-" + whole + s
	}
	return whole + s
}

// percent writes a share with three digits: 0.123 is 12.3%.
func percent(share float64) string { return grouped(100*share, 3) + "%" }

// count writes "1 arc" or "1,200 arcs"; a noun that ends in y, as "city" does, gets its own plural.
func count(n int, noun string) string {
	if stem, ok := strings.CutSuffix(noun, "ty"); ok && n != 1 {
		noun = stem + "ties"
	} else if n != 1 {
		noun += "s"
	}
	return num(float64(n)) + " " + noun
}
