package early

import (
	"syscall"
	"unsafe"
)

const (
	heapChunk = 4 << 20 // the runtime maps its heap in aligned pieces of this size

	adviseHugePages = 14
	adviseCollapse  = 25 // Linux 6.1 and later
)

// inHeap is a variable so that what it points at cannot live on the stack.
var inHeap *int

func init() {
	inHeap = new(int)
	chunk := uintptr(unsafe.Pointer(inHeap)) &^ (heapChunk - 1)
	for _, advice := range [...]uintptr{adviseHugePages, adviseCollapse} {
		_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, chunk, heapChunk, advice) // it is only advice
	}
}
