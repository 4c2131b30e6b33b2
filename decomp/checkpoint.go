package decomp

import "github.com/colgen/colgen/decomp/internal/ckpt"

// A Checkpoint is a file in which Solve saves its columns, cuts, basis, best solution and open nodes: at intervals,
// and when it ends for any reason but an error. A later Solve of the same problem goes on from there.
// One checkpoint serves a whole job, even if that solves several problems in turn.
//
// Its one exported field, Interval, is a time.Duration: the least time between two saves. If it is 0, that is a
// second, or 50 times as long as the last save took if that is more.
type Checkpoint ckpt.File

// OpenCheckpoint reads the checkpoint at path, or prepares a new one if there is no such file.
// Instance identifies the input, as a hash of it does: it must cover whatever the oracles and separators know,
// since Solve cannot see that. A file that is damaged, or of another instance, is refused and left as it is.
func OpenCheckpoint(path, instance string) (*Checkpoint, error) {
	file, err := ckpt.Open(path, instance)
	return (*Checkpoint)(file), err
}

// Resumed reports whether the file was there already.
func (c *Checkpoint) Resumed() bool { return c.file().Resumed() }

// Err says why the last save failed, and is nil if it did not. A failed save does not stop a solve.
func (c *Checkpoint) Err() error { return c.file().Err() }

// Keep saves data of the caller's own in the file, at once and in place of what it kept before. It is for what no Solve
// knows of, such as a solution from a heuristic that runs between two solves. [Checkpoint.Err] reports a failure.
func (c *Checkpoint) Keep(data []byte) { c.file().Keep(data) }

// Kept returns what Keep last saved, in this run or an earlier one, or nil.
func (c *Checkpoint) Kept() []byte { return c.file().Kept() }

func (c *Checkpoint) file() *ckpt.File { return (*ckpt.File)(c) }
