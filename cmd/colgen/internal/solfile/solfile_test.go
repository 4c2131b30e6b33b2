package solfile

import (
	"strings"
	"testing"
)

func TestLongListsAreBrokenIntoLines(t *testing.T) {
	compact := `{"answer":{"values":[` + strings.Repeat("0.125,", 1<<19) + `1]}}`
	got := string(layOut([]byte(compact)))
	if strings.Join(strings.Fields(got), "") != compact {
		t.Error("the JSON has changed")
	}
	for line := range strings.Lines(got) {
		if len(line) > 2<<20 {
			t.Fatalf("a line has %d bytes", len(line))
		}
	}
}
