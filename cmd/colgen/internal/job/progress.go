package job

import (
	"fmt"
	"io"
	"os"
	"sync/atomic"
	"time"

	"golang.org/x/term"

	"github.com/colgen/colgen/cmd/colgen/internal/report"
	"github.com/colgen/colgen/decomp"
)

const (
	liveInterval = 200 * time.Millisecond // between redrawings of the line on a terminal
	logInterval  = 5 * time.Second        // between lines anywhere else
)

// A Progress shows the latest state of a solve, by the clock, so that it moves during a long round too.
type Progress struct {
	latest     atomic.Pointer[decomp.Progress]
	quit, done chan struct{}
}

// ShowProgress shows the progress on w until it is stopped.
func ShowProgress(w io.Writer, start time.Time) *Progress {
	p := &Progress{quit: make(chan struct{}), done: make(chan struct{})}
	go func() {
		defer close(p.done)
		p.show(w, start)
	}()
	return p
}

// Update sets the state to show next.
func (p *Progress) Update(state decomp.Progress) { p.latest.Store(&state) }

// Stop returns once the line is cleared.
func (p *Progress) Stop() {
	close(p.quit)
	<-p.done
}

func (p *Progress) show(w io.Writer, start time.Time) {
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
		line := report.ProgressLine(p.latest.Load(), time.Since(start))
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
