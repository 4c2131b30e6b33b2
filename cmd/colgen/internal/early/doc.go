// Package early moves the first stretch of the heap to huge pages before the other packages set themselves up.
//
// Their start-up touches some hundred pages of the heap, and in a virtual machine those faults take longer than solving
// a small model. Go initialises a package as soon as its imports are ready, so this one must import no more than syscall.
package early
