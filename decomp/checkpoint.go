package decomp

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"
	"time"

	"github.com/colgen/colgen/internal/atomicfile"
	"github.com/colgen/colgen/internal/digest"
)

// A checkpoint file is checkpointMagic, the format version in 4 big-endian bytes, the SHA-256 of the rest,
// and then a savedFile as encoding/gob writes it.
const (
	checkpointMagic   = "colgen checkpoint\n"
	checkpointVersion = 1
	checkpointHeader  = len(checkpointMagic) + 4 + sha256.Size

	// saveShare is the most of a run's time that saving takes by default.
	saveShare = 0.02
)

// A Checkpoint is a file in which Solve saves its columns, cuts, basis, best solution and open nodes: at intervals,
// and when it ends for any reason but an error. A later Solve of the same problem goes on from there.
// One checkpoint serves a whole job, even if that solves several problems in turn.
type Checkpoint struct {
	// Interval is the least time between two saves. If it is 0, that is a second, or 50 times as long as the
	// last save took if that is more.
	Interval time.Duration

	path    string
	resumed bool

	mu       sync.Mutex
	file     savedFile
	finished map[digest.Hash]int // how often this job has finished each problem
	last     time.Time
	cost     time.Duration // of the last save
	err      error
}

type savedFile struct {
	Instance string
	Stages   []savedStage
}

// A savedStage is the state of one call to Solve.
type savedStage struct {
	Problem digest.Hash
	Turn    int // how many solves of a problem with that hash came before
	State   *savedState
}

// OpenCheckpoint reads the checkpoint at path, or prepares a new one if there is no such file.
// Instance identifies the input, as a hash of it does: it must cover whatever the oracles and separators know,
// since Solve cannot see that. A file that is damaged, or of another instance, is refused and left as it is.
func OpenCheckpoint(path, instance string) (*Checkpoint, error) {
	c := &Checkpoint{path: path, file: savedFile{Instance: instance}, finished: map[digest.Hash]int{}, last: time.Now()}
	switch file, err := readCheckpoint(path); {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return nil, fmt.Errorf("%s: %w", path, err)
	case file.Instance != instance:
		return nil, fmt.Errorf("%s: the checkpoint is of another instance, or of other options; use another file, or delete this one", path)
	default:
		c.file, c.resumed = file, true
	}
	return c, atomicfile.Check(path)
}

// Resumed reports whether the file was there already.
func (c *Checkpoint) Resumed() bool { return c.resumed }

// Err says why the last save failed, and is nil if it did not. A failed save does not stop a solve.
func (c *Checkpoint) Err() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.err
}

func readCheckpoint(path string) (savedFile, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return savedFile{}, errors.New("a checkpoint must be a regular file")
	}
	f, err := os.Open(path)
	if err != nil {
		return savedFile{}, err
	}
	defer func() { _ = f.Close() }() // it was only read
	return decodeCheckpoint(bufio.NewReader(f))
}

func decodeCheckpoint(r io.Reader) (file savedFile, err error) {
	header := make([]byte, checkpointHeader)
	n, err := io.ReadFull(r, header)
	switch magic := min(n, len(checkpointMagic)); {
	case n == 0 && errors.Is(err, io.EOF):
		return file, errors.New("the file is empty, and so no checkpoint; delete it to start afresh")
	case string(header[:magic]) != checkpointMagic[:magic]:
		return file, errors.New("this is not a colgen checkpoint")
	case errors.Is(err, io.ErrUnexpectedEOF):
		return file, errors.New("the checkpoint is damaged: it is cut short")
	case err != nil:
		return file, err
	}
	if version := binary.BigEndian.Uint32(header[len(checkpointMagic):]); version != checkpointVersion {
		return file, fmt.Errorf("the checkpoint has format version %d, and this release reads up to %d", version, checkpointVersion)
	}
	body, err := io.ReadAll(r)
	if err != nil {
		return file, err
	}
	if sum := sha256.Sum256(body); !bytes.Equal(sum[:], header[checkpointHeader-sha256.Size:]) {
		return file, errors.New("the checkpoint is damaged: its checksum does not match; delete it to start afresh")
	}
	if err := gob.NewDecoder(bytes.NewReader(body)).Decode(&file); err != nil {
		return file, fmt.Errorf("the checkpoint is damaged: %w", err)
	}
	return file, nil
}

func (f *savedFile) encode(w io.Writer) error {
	var body bytes.Buffer
	if err := gob.NewEncoder(&body).Encode(f); err != nil {
		return err
	}
	sum := sha256.Sum256(body.Bytes())
	header := append(binary.BigEndian.AppendUint32([]byte(checkpointMagic), checkpointVersion), sum[:]...)
	_, err := io.Copy(w, io.MultiReader(bytes.NewReader(header), &body))
	return err
}

// A stage is one solve's place in a checkpoint. A nil stage saves nothing.
type stage struct {
	checkpoint *Checkpoint
	index      int
	state      *savedState // what an earlier run left, or nil
}

// stageFor finds or makes the place for a problem.
func (c *Checkpoint) stageFor(problem digest.Hash) *stage {
	c.mu.Lock()
	defer c.mu.Unlock()
	turn := c.finished[problem]
	for i, s := range c.file.Stages {
		if s.Problem == problem && s.Turn == turn {
			return &stage{c, i, s.State}
		}
	}
	c.file.Stages = append(c.file.Stages, savedStage{Problem: problem, Turn: turn})
	return &stage{c, len(c.file.Stages) - 1, nil}
}

// saved is the state to resume from, or nil.
func (s *stage) saved() *savedState {
	if s == nil {
		return nil
	}
	return s.state
}

// due reports whether it is time to save.
func (s *stage) due() bool {
	if s == nil {
		return false
	}
	c := s.checkpoint
	c.mu.Lock()
	defer c.mu.Unlock()
	return time.Since(c.last) >= cmp.Or(c.Interval, max(time.Second, time.Duration(float64(c.cost)/saveShare)))
}

// save replaces the file with one that holds the state.
func (s *stage) save(capture func() (*savedState, error)) {
	if s == nil {
		return
	}
	c := s.checkpoint
	c.mu.Lock()
	defer c.mu.Unlock()
	start := time.Now()
	state, err := capture()
	if err == nil {
		c.file.Stages[s.index].State = state
		err = atomicfile.Write(c.path, c.file.encode)
	}
	if c.err = nil; err != nil {
		c.err = fmt.Errorf("saving the checkpoint: %w", err)
	}
	c.last = time.Now()
	c.cost = c.last.Sub(start)
}

// finish moves the job on to its next solve.
func (s *stage) finish() {
	if s != nil {
		c := s.checkpoint
		c.mu.Lock()
		defer c.mu.Unlock()
		c.finished[c.file.Stages[s.index].Problem]++
	}
}

// fingerprint tells the problems of one job apart. A search has closed nodes by its gap, so that counts too.
func (p *Problem) fingerprint(integer bool, gap float64) digest.Hash {
	flag := func(h digest.Hash, set bool) digest.Hash {
		if set {
			return h.Int(1)
		}
		return h.Int(0)
	}
	h := digest.Start.Int(int(p.Sense)).Float(p.Offset).Int(len(p.Elements)).Int(len(p.Rows))
	if integer {
		h = h.Float(gap).Float(p.ObjectiveStep)
	}
	for _, e := range p.Elements {
		h = flag(flag(h.Float(e.Cost).Float(e.Lower).Float(e.Upper), e.Plain), e.Integer)
	}
	for _, r := range p.Rows {
		h = h.Float(r.Lower).Float(r.Upper).Int(len(r.Terms))
		for _, t := range r.Terms {
			h = h.Int(int(t.Element)).Float(t.Coef)
		}
	}
	for _, sub := range p.Subproblems {
		h = h.Int(len(sub.Blocks))
		for _, b := range sub.Blocks {
			h = flag(flag(h.Float(b.Min).Float(b.Max).Float(b.Step), b.Convex), b.Distinct)
		}
	}
	return h
}
