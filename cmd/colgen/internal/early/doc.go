// Package early moves the first stretch of the heap to huge pages before the other packages set themselves up.
//
// Most systems use those pages only on request, and a short run in a virtual machine spends more time on the faults of
// 4 KB pages than on solving. Go initialises a package as soon as its imports are ready, so this one must import no more
// than syscall does.
package early
