package job

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// The causes for which a command ends early.
var (
	ErrInterrupted = errors.New("interrupted")
	ErrTimeLimit   = errors.New("time limit")

	// ErrLimit ends a command that has reported an answer with the status "limit".
	ErrLimit = errors.New("stopped at a limit")
)

// Interruptible returns a context that the first Ctrl-C or SIGTERM ends. The second ends the process.
func Interruptible() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	go func() { // Notify waits for a new thread, which a short run need not
		signals := make(chan os.Signal, 1)
		signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
		<-signals
		signal.Stop(signals)
		cancel(ErrInterrupted)
	}()
	return ctx
}

// StartClock applies --time-limit, and returns the context that ends when the job is to stop.
func (j *Job) StartClock() context.Context {
	if j.TimeLimit > 0 {
		ctx, cancel := context.WithDeadlineCause(j.ctx, j.Start.Add(time.Duration(j.TimeLimit)), ErrTimeLimit)
		j.ctx = ctx
		j.atEnd(cancel)
	}
	return j.ctx
}

// UnlessStopped calls do, but gives up with ErrLimit when the job is to stop, as it must on a pipe that never delivers.
// Since do then goes on by itself, the caller must not look at what it writes.
func (j *Job) UnlessStopped(do func() error) error {
	if j.ctx.Err() != nil {
		return ErrLimit
	}
	done := make(chan error, 1)
	go func() { done <- do() }()
	select {
	case err := <-done:
		return err
	case <-j.ctx.Done():
		return ErrLimit
	}
}
