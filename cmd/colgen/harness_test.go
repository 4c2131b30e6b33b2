package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

// An outcome is what a command line gave.
type outcome struct {
	code           int
	stdout, stderr string
}

// An output may be written and read by several goroutines, as a process's streams may.
type output struct {
	mu   sync.Mutex
	text strings.Builder
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

// colgen runs a command line in this process.
func colgen(t *testing.T, args ...string) outcome {
	t.Helper()
	return colgenWithInput(t, "", args...)
}

func colgenWithInput(t *testing.T, stdin string, args ...string) outcome {
	t.Helper()
	var stdout, stderr output
	code := execute(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr)
	return outcome{code, stdout.String(), stderr.String()}
}

// want stops the test unless the exit code is the given one, and the output holds each of the phrases.
func (o outcome) want(t *testing.T, code int, phrases ...string) outcome {
	t.Helper()
	if o.code != code {
		t.Fatalf("exit code %d, want %d\n%s%s", o.code, code, o.stdout, o.stderr)
	}
	for _, phrase := range phrases {
		if !strings.Contains(o.stdout+o.stderr, phrase) {
			t.Fatalf("the output lacks %q\n%s%s", phrase, o.stdout, o.stderr)
		}
	}
	return o
}

// summary decodes the output of --json.
func (o outcome) summary(t *testing.T) summaryRecord {
	t.Helper()
	var s summaryRecord
	if err := json.Unmarshal([]byte(o.stdout), &s); err != nil {
		t.Fatalf("%v\n%s%s", err, o.stdout, o.stderr)
	}
	return s
}

// tempFile writes a file in a new folder, and returns its path.
func tempFile(t testing.TB, name, contents string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(contents), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func contentsOf(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}
