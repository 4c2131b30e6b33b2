package remote

import (
	"context"
	"time"
)

// A line stands between a run and its connection. When a server stops reading, as a paused one does, a write blocks
// with the connection's lock held, and so does every other method, for minutes. So a run calls none by itself.
type line struct {
	busy chan struct{} // holds a value while a call is under way
}

func newLine() line { return line{busy: make(chan struct{}, 1)} }

// call runs use on the line, and gives up when ctx ends or the limit has passed. While an earlier call is stuck it gives
// up at once. Since use may outlive the call, it must touch nothing that changes.
func call[T any](ctx context.Context, l line, limit time.Duration, use func() T) (result T) {
	select {
	case l.busy <- struct{}{}:
	default:
		return result
	}
	done := make(chan T, 1)
	go func() {
		result := use()
		<-l.busy
		done <- result
	}()
	timeout := time.NewTimer(limit)
	defer timeout.Stop()
	select {
	case result = <-done:
	case <-ctx.Done():
	case <-timeout.C:
	}
	return result
}
