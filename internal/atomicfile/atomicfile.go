// Package atomicfile writes files that are never seen half written: a reader, or a crash, finds the old contents or
// the new.
package atomicfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Write replaces the file at path by what write produces. After an error the file is as it was.
// A file that exists keeps its permissions, and a symbolic link stays a link, even one that leads to no file yet.
// A device, a pipe or an open descriptor such as /dev/stdout is written in place, after what it holds.
func Write(path string, write func(io.Writer) error) error {
	return describe(path, replace(path, write))
}

// Check reports what would stop Write, and leaves nothing behind.
func Check(path string) error {
	t, err := resolve(path)
	if err != nil || t.inPlace {
		return describe(path, err)
	}
	d, err := newDraft(t.path)
	if err == nil {
		d.discard()
	}
	return describe(path, err)
}

// InPlace reports whether Write would write straight to path, and so may have to wait for a reader.
func InPlace(path string) bool {
	t, err := resolve(path)
	return err == nil && t.inPlace
}

// Resolve is the path of the file that Write would replace or make, or path itself if there is none.
func Resolve(path string) string {
	t, _ := resolve(path)
	return cmp.Or(t.path, path)
}

func replace(path string, write func(io.Writer) error) error {
	t, err := resolve(path)
	if err != nil {
		return err
	}
	if t.inPlace {
		return t.append(write)
	}
	d, err := newDraft(t.path)
	if err != nil {
		return err
	}
	defer d.discard()
	if t.info != nil {
		_ = d.Chmod(t.info.Mode().Perm()) // some file systems have no permissions
	}
	if err := fill(d.File, write); err != nil {
		return err
	}
	return d.commit(t.path)
}

func fill(f *os.File, write func(io.Writer) error) error {
	w := bufio.NewWriterSize(f, 64<<10)
	if err := write(w); err != nil {
		return err
	}
	return w.Flush()
}

// A target is where the links from a path end.
type target struct {
	path    string
	info    fs.FileInfo // nil if the file does not exist yet
	inPlace bool
}

func resolve(path string) (target, error) {
	const mostLinks = 255 // more than any system follows, so Stat has refused a loop
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist) && path != "":
	case err != nil:
		return target{}, err
	case info.IsDir():
		return target{}, errors.New("it is a folder")
	}
	for range mostLinks {
		if info != nil && isDescriptor(path) {
			return target{path, info, true}, nil
		}
		next, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(next) {
			next = folderOf(path) + next
		}
		path = next
	}
	if info != nil && info.Mode().IsRegular() && info.Mode().Perm()&0o222 == 0 {
		return target{}, errors.New("it is read-only")
	}
	return target{path, info, info != nil && !info.Mode().IsRegular()}, nil
}

// isDescriptor reports whether path names a file by its open descriptor, as /dev/fd/1 and /proc/self/fd/1 do.
func isDescriptor(path string) bool {
	folder, err := filepath.EvalSymlinks(folderOf(path))
	return err == nil && (folder == "/dev/fd" || strings.HasPrefix(folder, "/proc/") && filepath.Base(folder) == "fd")
}

// append writes in place. The standard streams are used as they are: opened anew, a redirected file would have a
// position of its own, and what the process prints next would overwrite this.
func (t target) append(write func(io.Writer) error) error {
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		info, err := stream.Stat()
		if err == nil && os.SameFile(info, t.info) {
			return fill(stream, write)
		}
	}
	f, err := os.OpenFile(t.path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	return errors.Join(fill(f, write), f.Close())
}

// describe names the user's path in an error, in place of the temporary one.
func describe(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
