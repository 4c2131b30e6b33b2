package early

import (
	"runtime"
	"syscall"
	"unsafe"
)

const (
	heapChunk = 4 << 20 // the runtime maps its heap in aligned pieces of this size
	hugePage  = 2 << 20
	stretch   = 128 << 20 // a power of two, as a stack's size is

	adviseHugePages = 14
	adviseCollapse  = 25 // Linux 6.1 and later
)

// inHeap is a variable so that what it points at cannot live on the stack.
var inHeap *int

func init() {
	runtime.MemProfileRate = 0 // the NATS server links the profiler in, and each sample reads the binary's tables
	inHeap = new(int)
	at := uintptr(unsafe.Pointer(inHeap))
	advise(at&^(heapChunk-1), heapChunk, adviseHugePages)
	advise(at&^(hugePage-1), hugePage, adviseCollapse) // this part has small pages already
	go extendHeap(nil)
}

// A ballast makes the frame of a function that passes one so large that its stack is a whole stretch.
type ballast [stretch * 3 / 4]byte

// extendHeap has the runtime map a stretch of the heap, which can take advice only then, and leaves it free. It does so
// with its own stack, which is never touched, and which returns to the heap as the goroutine ends: a slice would take
// a collection to free. If a runtime keeps its stacks elsewhere, the advice is merely lost.
func extendHeap(never func(ballast)) {
	if never != nil {
		never(ballast{})
	}
	top := (uintptr(unsafe.Pointer(&never)) + heapChunk - 1) &^ (heapChunk - 1)
	advise(top-stretch-heapChunk, stretch+heapChunk, adviseHugePages)
}

// advise ignores failure, since no advice here changes what the memory holds.
func advise(start, length, advice uintptr) {
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start, length, advice)
}
