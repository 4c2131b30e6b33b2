//go:build linux && (amd64 || arm64)

package early

import (
	"runtime"
	"syscall"
	"unsafe"
)

const (
	heapChunk = 4 << 20 // the runtime maps its heap in aligned pieces of this size
	hugePage  = 2 << 20

	adviseHugePages = 14
	adviseCollapse  = 25 // Linux 6.1 and later
)

// A stack's size is a power of two, so one that holds a ballast has 32 or 128 MB.
type (
	firstBallast [24 << 20]byte
	longBallast  [96 << 20]byte
)

// inHeap is a variable so that what it points at cannot live on the stack.
var inHeap *int

func init() {
	runtime.MemProfileRate = 0 // the NATS server links the profiler in, and each sample reads the binary's tables
	inHeap = new(int)
	at := uintptr(unsafe.Pointer(inHeap))
	adviseUpTo(at)
	advise(at&^(hugePage-1), hugePage, adviseCollapse) // this part has small pages already
	go mapFirst(nil)
}

// Extend adds a longer stretch, which a short run would not repay.
func Extend() { go mapLong(nil) }

// mapFirst has the runtime map a stretch of the heap, which can take advice only then, and leaves it free. It does so
// with its own stack, which needs room for the argument of a call that is never made. That room is not touched, and
// returns to the heap as the goroutine ends, where a slice would take a collection. If a runtime keeps its stacks
// elsewhere, the advice is merely lost.
func mapFirst(never func(firstBallast)) {
	if never != nil {
		never(firstBallast{})
	}
	adviseUpTo(uintptr(unsafe.Pointer(&never)))
}

// mapLong is mapFirst for the longer stretch.
func mapLong(never func(longBallast)) {
	if never != nil {
		never(longBallast{})
	}
	adviseUpTo(uintptr(unsafe.Pointer(&never)))
}

// adviseUpTo asks for huge pages from the start of the heap to the end of the chunk that holds an address.
func adviseUpTo(at uintptr) {
	start, end := uintptr(unsafe.Pointer(inHeap))&^(heapChunk-1), at&^(heapChunk-1)+heapChunk
	if start < end {
		advise(start, end-start, adviseHugePages)
	}
}

// advise ignores failure, since no advice here changes what the memory holds.
func advise(start, length, advice uintptr) {
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start, length, advice)
}
