package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/term"

	"github.com/colgen/colgen/decomp"
)

const (
	liveInterval = 200 * time.Millisecond // between redrawings of the line on a terminal
	logInterval  = 5 * time.Second        // between lines anywhere else
)

// A progress shows the latest state of a solve, by the clock, so that it moves during a long round too.
type progress struct {
	latest     atomic.Pointer[decomp.Progress]
	quit, done chan struct{}
}

func showProgress(w io.Writer, start time.Time) *progress {
	p := &progress{quit: make(chan struct{}), done: make(chan struct{})}
	go func() {
		defer close(p.done)
		p.show(w, start)
	}()
	return p
}

func (p *progress) update(state decomp.Progress) { p.latest.Store(&state) }

// stop returns once the line is cleared.
func (p *progress) stop() {
	close(p.quit)
	<-p.done
}

func (p *progress) show(w io.Writer, start time.Time) {
	interval := logInterval
	if terminalWidth(w) > 0 {
		interval = liveInterval
	}
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	drawn := 0 // the length of the live line; blanks clear it, as not every console knows escape codes
	for {
		select {
		case <-p.quit:
			if drawn > 0 {
				fmt.Fprintf(w, "\r%*s\r", drawn, "")
			}
			return
		case <-ticker.C:
		}
		line := progressLine(p.latest.Load(), time.Since(start))
		if width := terminalWidth(w); width > 0 {
			drawn = min(max(drawn, len(line)), width-1)
			fmt.Fprintf(w, "\r%-*.*s", drawn, drawn, line)
		} else {
			fmt.Fprintln(w, line)
		}
	}
}

// terminalWidth is 0 if w is no terminal.
func terminalWidth(w io.Writer) int {
	f, ok := w.(*os.File)
	if !ok {
		return 0
	}
	width, _, err := term.GetSize(int(f.Fd()))
	if err != nil {
		return 0
	}
	return width
}

func progressLine(state *decomp.Progress, elapsed time.Duration) string {
	parts := []string{fmt.Sprintf("%.1f s", elapsed.Seconds())}
	if state == nil {
		return parts[0] + "  solving"
	}
	known := func(x float64) bool { return !math.IsInf(x, 0) && !math.IsNaN(x) }
	if known(state.Objective) {
		parts = append(parts, "best "+num(state.Objective))
	} else if known(state.Master) {
		parts = append(parts, "master "+num(state.Master))
	}
	if known(state.Bound) {
		parts = append(parts, "bound "+num(state.Bound))
	}
	if gap := (&decomp.Summary{Objective: state.Objective, Bound: state.Bound}).Gap(); known(gap) {
		parts = append(parts, "gap "+percent(gap))
	}
	if state.OpenNodes > 0 {
		parts = append(parts, count(state.OpenNodes, "open node"))
	}
	return strings.Join(append(parts, counts(state.Stats)...), "  ")
}
