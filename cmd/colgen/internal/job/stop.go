package job

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
)

// UnlessStopped calls do, but gives up with errLimit when ctx ends, as it must on a pipe that never delivers.
func UnlessStopped[T any](ctx context.Context, do func() (T, error)) (none T, _ error) {
	var result T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = do()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ErrLimit
	}
}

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
