//go:build linux && (amd64 || arm64)

package early

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"
	"unsafe"
)

// advised reports whether the kernel has been asked for huge pages at an address.
func advised(t *testing.T, at uintptr) bool {
	t.Helper()
	maps, err := os.ReadFile("/proc/self/smaps")
	if err != nil {
		t.Skip(err)
	}
	inside := false
	for line := range strings.Lines(string(maps)) {
		var start, end uintptr
		if _, err := fmt.Sscanf(line, "%x-%x", &start, &end); err == nil {
			inside = start <= at && at < end
		} else if inside && strings.HasPrefix(line, "VmFlags:") {
			return strings.Contains(line, " hg")
		}
	}
	return false
}

func TestExtendAdvisesAheadOfTheHeap(t *testing.T) {
	start := uintptr(unsafe.Pointer(inHeap))
	if !advised(t, start) {
		t.Skip("this system takes no advice on huge pages")
	}
	Extend()
	for deadline := time.Now().Add(time.Minute); !advised(t, start+unsafe.Sizeof(longBallast{})); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("the long stretch has no advice; does this runtime keep its stacks in the heap?")
		}
	}
}
