//go:build !linux || !(amd64 || arm64)

package early

// Extend does nothing, as only 64-bit Linux is advised.
func Extend() {}
