package early

import (
	"syscall"
	"unsafe"
)

const (
	heapChunk = 4 << 20 // the runtime maps its heap in aligned pieces of this size
	hugePage  = 2 << 20

	adviseHugePages = 14
	adviseCollapse  = 25 // Linux 6.1 and later
)

// inHeap is a variable so that what it points at cannot live on the stack.
var inHeap *int

func init() {
	inHeap = new(int)
	at := uintptr(unsafe.Pointer(inHeap))
	advise(at&^(heapChunk-1), heapChunk, adviseHugePages)
	advise(at&^(hugePage-1), hugePage, adviseCollapse) // this part has small pages already
}

// advise ignores failure, since no advice here changes what the memory holds.
func advise(start, length, advice uintptr) {
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start, length, advice)
}
