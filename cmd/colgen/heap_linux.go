package main

import (
	"runtime"
	"runtime/debug"

	"golang.org/x/sys/unix"
)

// reserveHugePages gives the heap a stretch of address space that the kernel may back with 2 MB pages. Most systems
// use those only on request, and a short run in a virtual machine spends more time on the faults of 4 KB pages than on
// solving. The advice outlasts the slice, whose pages are never touched, and the heap reuses them once it is collected.
func reserveHugePages() {
	defer debug.SetGCPercent(debug.SetGCPercent(-1))                // or the slice would start a collection of its own
	_ = unix.Madvise(make([]byte, 2*heapSlack), unix.MADV_HUGEPAGE) // it is only advice
	runtime.GC()
}
