// Package grace gives a solve that was told to stop a moment in which to put its proof in order.
package grace

import (
	"context"
	"time"
)

const period = time.Second

// Extend returns a context that ends a second after ctx does, or a second from now if ctx has ended.
func Extend(ctx context.Context) (context.Context, context.CancelFunc) {
	longer, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(period, cancel) })
	return longer, func() {
		stop()
		cancel()
	}
}
