// Package grace is for a solve that was told to stop: it words the reason, and gives the solve a moment in which to put
// its proof in order.
package grace

import (
	"context"
	"errors"
	"time"
)

const period = time.Second

// Reason words why a context ended, as the reason for a stop at a limit. A cause of the caller's own is kept as it is.
func Reason(ctx context.Context) string {
	end := context.Cause(ctx)
	switch {
	case errors.Is(end, context.DeadlineExceeded):
		return "time limit"
	case end == nil || errors.Is(end, context.Canceled):
		return "interrupted"
	}
	return end.Error()
}

// Extend returns a context that ends a second after ctx does, or a second from now if ctx has ended.
func Extend(ctx context.Context) (context.Context, context.CancelFunc) {
	longer, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(period, cancel) })
	return longer, func() {
		stop()
		cancel()
	}
}
