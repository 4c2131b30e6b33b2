package cluster

import (
	"encoding/json"
	"strings"
	"testing"
)

// TestListeningBeyondLoopbackNeedsAToken looks only at the options, and opens no socket.
func TestListeningBeyondLoopbackNeedsAToken(t *testing.T) {
	for _, token := range []string{"", "secret"} {
		t.Setenv(TokenVariable, token)
		for address, local := range map[string]bool{"0.0.0.0:1": false, "[::]:1": false, "planner:1": false, "localhost:1": true, "[::1]:0": true} {
			_, err := (&Flags{URL: "embedded:" + address}).serverOptions()
			if (err == nil) != (local || token != "") {
				t.Errorf("%s with the token %q: %v", address, token, err)
			}
		}
	}
}

func TestWorkerRefusesAnotherRelease(t *testing.T) {
	head, _ := json.Marshal(Parcel{Version: "v0.0.1", Command: "mcf"})
	if _, err := Unpack(head); err == nil || !strings.Contains(err.Error(), "colgen v0.0.1") {
		t.Errorf("got %v", err)
	}
}
