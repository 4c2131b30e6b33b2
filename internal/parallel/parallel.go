// Package parallel runs the iterations of a loop on several threads.
package parallel

import (
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// Threads turns a user's setting into a count: anything below 1 means all cores.
func Threads(setting int) int {
	if setting < 1 {
		return runtime.GOMAXPROCS(0)
	}
	return setting
}

// For calls do(i) for each i below n, on at most that many threads, handing the indices out in order.
// After a failure no further call starts. The error is that of the lowest index, whatever the timing.
func For(threads, n int, do func(i int) error) error {
	threads = min(Threads(threads), n)
	if threads <= 1 {
		for i := range n {
			if err := do(i); err != nil {
				return err
			}
		}
		return nil
	}
	var (
		group errgroup.Group
		next  atomic.Int64
		errs  = make([]error, n)
	)
	for range threads {
		group.Go(func() error {
			for i := next.Add(1) - 1; i < int64(n); i = next.Add(1) - 1 {
				if errs[i] = do(int(i)); errs[i] != nil {
					next.Store(int64(n))
					return errs[i]
				}
			}
			return nil
		})
	}
	if group.Wait() != nil {
		for _, err := range errs {
			if err != nil {
				return err
			}
		}
	}
	return nil
}
