package atomicfile_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/colgen/colgen/internal/atomicfile"
)

func writing(s string, result error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return errors.Join(err, result)
	}
}

func TestFailedWriteLeavesTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out")
	if err := errors.Join(atomicfile.Check(path), atomicfile.Write(path, writing("old", nil))); err != nil {
		t.Fatal(err)
	}
	if err := atomicfile.Write(path, writing(strings.Repeat("new", 1e5), io.ErrShortWrite)); !errors.Is(err, io.ErrShortWrite) {
		t.Fatalf("got %v", err)
	}
	data, _ := os.ReadFile(path)
	if files, _ := os.ReadDir(dir); string(data) != "old" || len(files) != 1 {
		t.Errorf("the file holds %.10q, among %d files", data, len(files))
	}
}

func TestLinkAndPermissionsStay(t *testing.T) {
	dir := t.TempDir()
	path, link := filepath.Join(dir, "out"), filepath.Join(dir, "link")
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Symlink(path, link)); err != nil {
		t.Skip(err)
	}
	if err := atomicfile.Write(link, writing("new", nil)); err != nil {
		t.Fatal(err)
	}
	data, _ := os.ReadFile(path)
	if info, _ := os.Stat(path); string(data) != "new" || info.Mode().Perm() != 0o600 {
		t.Errorf("the target holds %q with mode %v", data, info.Mode())
	}
}

func TestCheckSaysWhy(t *testing.T) {
	dir := t.TempDir()
	locked := filepath.Join(dir, "locked")
	if err := os.WriteFile(locked, nil, 0o400); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{dir: "is a folder", filepath.Join(dir, "a", "b"): "no folder", locked: "read-only"} {
		if err := atomicfile.Check(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
}

func TestDanglingLinkIsWrittenThrough(t *testing.T) {
	dir := t.TempDir()
	link := filepath.Join(dir, "link")
	if err := errors.Join(os.Symlink("second", link), os.Symlink("out", filepath.Join(dir, "second"))); err != nil {
		t.Skip(err)
	}
	if err := atomicfile.Write(link, writing("new", nil)); err != nil {
		t.Fatal(err)
	}
	data, _ := os.ReadFile(filepath.Join(dir, "out"))
	if to, _ := os.Readlink(link); string(data) != "new" || to != "second" {
		t.Errorf("the target holds %q, and the link leads to %q", data, to)
	}
}

func TestOpenDescriptorIsAppendedTo(t *testing.T) {
	f, err := os.OpenFile(filepath.Join(t.TempDir(), "log"), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = f.Close() }()
	path := fmt.Sprint("/dev/fd/", f.Fd())
	if _, err := os.Stat(path); err != nil {
		t.Skip(err)
	}
	err = errors.Join(writing("old ", nil)(f), atomicfile.Write(path, writing("new", nil)))
	if data, _ := os.ReadFile(f.Name()); err != nil || string(data) != "old new" {
		t.Errorf("the log holds %q: %v", data, err)
	}
}

func TestNothingCanStayBehind(t *testing.T) {
	dir := t.TempDir()
	probe, err := atomicfile.CreateUnnamed(dir)
	if err != nil {
		t.Skip(err)
	}
	err = errors.Join(probe.Close(), atomicfile.Write(filepath.Join(dir, "out"), func(io.Writer) error {
		if files, _ := os.ReadDir(dir); len(files) > 0 {
			t.Errorf("a process that is killed now leaves %v", files)
		}
		return nil
	}))
	if err != nil {
		t.Fatal(err)
	}
}
