package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// A draft is the file that is filled before it takes its target's place.
type draft struct {
	*os.File
	path  string // a free name beside the target
	named bool   // whether the file has that name yet
}

// newDraft makes a file in the folder of target. Where the system allows, it has no name until it is whole, so that
// nothing stays behind when the process is killed. Unlike os.CreateTemp, it lets the umask set the permissions.
func newDraft(target string) (*draft, error) {
	folder := folderOf(target)
	path := folder + fmt.Sprintf(".colgen-%016x.tmp", rand.Uint64())
	f, err := createUnnamed(folder)
	if err == nil {
		return &draft{File: f, path: path}, nil
	}
	f, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no folder %s", filepath.Dir(target))
	}
	return &draft{File: f, path: path, named: true}, err
}

// folderOf ends in a separator. It is not cleaned, since "link/.." is not the folder that holds the link.
func folderOf(path string) string {
	folder, _ := filepath.Split(path)
	if folder == "" {
		return "." + string(filepath.Separator)
	}
	return folder
}

// commit puts the draft in the place of target, and both on the disk.
func (d *draft) commit(target string) error {
	err := d.Sync()
	if err == nil && !d.named {
		err = link(d.File, d.path)
		d.named = err == nil
	}
	if err = errors.Join(err, d.Close()); err != nil {
		return err
	}
	if err := os.Rename(d.path, target); err != nil {
		return err
	}
	d.named = false
	syncFolder(folderOf(target))
	return nil
}

// discard removes what is left of the draft. The error that led here is the one to report.
func (d *draft) discard() {
	_ = d.Close()
	if d.named {
		_ = os.Remove(d.path)
	}
}

// syncFolder makes a rename outlast a power cut. Not every system can, and the file is in place either way.
func syncFolder(path string) {
	folder, err := os.Open(path)
	if err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}
