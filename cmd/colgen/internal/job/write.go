package job

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/colgen/colgen/internal/atomicfile"
)

// patience is how long, once the job has been told to stop, a pipe may take no byte before it is given up.
const patience = time.Second

var errStalled = errors.New("nothing reads from it")

// Write replaces a file atomically, and compresses it if its name ends in .gz. It does nothing if path is empty.
// It is for an answer, so it goes on after a stop, unless it waits for a pipe that nobody reads.
func (j *Job) Write(path string, write func(io.Writer) error) error {
	switch {
	case path == "":
		return nil
	case !atomicfile.InPlace(path):
		return writeFile(path, write)
	}
	var pipe pipeWatch
	done := make(chan error, 1)
	go func() { done <- writeFile(path, pipe.around(write)) }()
	select {
	case err := <-done:
		return err
	case <-j.ctx.Done():
	}
	for {
		before := pipe.steps.Load()
		select {
		case err := <-done:
			return err
		case <-time.After(patience):
		}
		if before%2 == 0 && pipe.steps.Load() == before {
			return fmt.Errorf("cannot write %s: %w (%w)", path, errStalled, context.Cause(j.ctx))
		}
	}
}

// A pipeWatch counts the steps of a write. The count is even while the write is in the hands of the system, where it
// may wait for a reader, and odd while it computes.
type pipeWatch struct {
	to    io.Writer
	steps atomic.Int64
}

func (p *pipeWatch) around(write func(io.Writer) error) func(io.Writer) error {
	return func(w io.Writer) error {
		p.to = w
		p.steps.Add(1)
		defer p.steps.Add(1)
		return write(p)
	}
}

func (p *pipeWatch) Write(data []byte) (n int, err error) {
	const piece = 64 << 10 // so that a slow reader of a long write shows as progress
	for part := range slices.Chunk(data, piece) {
		p.steps.Add(1)
		written, err := p.to.Write(part)
		p.steps.Add(1)
		n += written
		if err != nil {
			return n, err
		}
	}
	return n, nil
}

// WriteUnlessStopped is like Write, for what is no answer and may be large. When the job is told to stop it returns
// ErrLimit, and leaves the file as it was. An empty path stands for standard output.
func (j *Job) WriteUnlessStopped(path string, write func(io.Writer) error) error {
	watched := func(w io.Writer) error { return cmp.Or(write(stoppable{j.ctx, w}), j.ctx.Err()) }
	err := j.UnlessStopped(func() error {
		if path != "" {
			return writeFile(path, watched)
		}
		w := bufio.NewWriter(j.Stdout)
		if err := watched(w); err != nil {
			return err
		}
		return w.Flush()
	})
	if err != nil && j.ctx.Err() != nil {
		return ErrLimit
	}
	return err
}

// A stoppable is a writer that fails once its context has ended.
type stoppable struct {
	ctx context.Context
	to  io.Writer
}

func (s stoppable) Write(data []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	return s.to.Write(data)
}

func writeFile(path string, write func(io.Writer) error) error {
	if !strings.EqualFold(filepath.Ext(path), ".gz") {
		return atomicfile.Write(path, write)
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		z := gzip.NewWriter(w)
		return errors.Join(write(z), z.Close())
	})
}
