package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// heapSlack is how much garbage may always gather between collections. By default Go collects at 4 MB, so that a
// short run spends much of its time in collections that free next to nothing.
const heapSlack = 64 << 20

// paceCollector lets the heap grow by heapSlack or double, whichever is more, unless GOGC says otherwise.
func paceCollector() {
	if os.Getenv("GOGC") == "" {
		paceFor(0)
	}
}

func paceFor(live uint64) {
	const smallestHeap = 4 << 20 // the runtime's, which it scales by the percentage
	debug.SetGCPercent(int(max(100, 100*heapSlack/max(live, smallestHeap))))
	runtime.AddCleanup(new([64]byte), func(struct{}) { // runs after the next collection
		sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(sample)
		paceFor(sample[0].Value.Uint64())
	}, struct{}{})
}
