package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	_ "github.com/colgen/colgen/cmd/colgen/internal/early" // for its effect on the heap
)

const (
	// heapSlack is how much garbage may always gather between collections. By default Go collects at 4 MB, so that
	// a short run spends much of its time in collections that free next to nothing.
	heapSlack = 64 << 20

	// Past largeHeap, memory is dearer than time, and the heap may grow by only largeGrowth per cent.
	largeHeap   = 1 << 30
	largeGrowth = 15
)

// tuneHeap suits the collector to a solver, unless GOGC says how to run it.
func tuneHeap() {
	if os.Getenv("GOGC") == "" {
		paceFor(0)
	}
}

// paceFor lets a heap of the given size double, within the limits above, and does so again after each collection.
func paceFor(live uint64) {
	const smallestHeap = 4 << 20 // the runtime's, which it scales by the percentage
	percent := max(100, 100*heapSlack/max(live, smallestHeap))
	if live > largeHeap {
		percent = largeGrowth
	}
	debug.SetGCPercent(int(percent))
	runtime.AddCleanup(new([64]byte), func(struct{}) {
		sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(sample)
		paceFor(sample[0].Value.Uint64())
	}, struct{}{})
}
