package ckpt

import (
	"cmp"
	"fmt"
	"time"

	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/internal/atomicfile"
	"github.com/colgen/colgen/internal/digest"
	"github.com/colgen/colgen/master"
)

// A Stage is one solve's place in a checkpoint. A nil Stage saves nothing.
type Stage struct {
	checkpoint *File
	index      int
	state      *State // what an earlier run left, or nil
}

// Stage finds or makes the place for the problem with that Fingerprint.
func (c *File) Stage(problem digest.Hash) *Stage {
	c.mu.Lock()
	defer c.mu.Unlock()
	turn := c.finished[problem]
	for i, s := range c.file.Stages {
		if s.Problem == problem && s.Turn == turn {
			return &Stage{c, i, s.State}
		}
	}
	c.file.Stages = append(c.file.Stages, savedStage{Problem: problem, Turn: turn})
	return &Stage{c, len(c.file.Stages) - 1, nil}
}

// Saved is the state to resume from, or nil.
func (s *Stage) Saved() *State {
	if s == nil {
		return nil
	}
	return s.state
}

// Due reports whether it is time to save.
func (s *Stage) Due() bool {
	if s == nil {
		return false
	}
	c := s.checkpoint
	c.mu.Lock()
	defer c.mu.Unlock()
	return time.Since(c.last) >= cmp.Or(c.Interval, max(time.Second, time.Duration(float64(c.cost)/saveShare)))
}

// Save replaces the file with one that holds the state.
func (s *Stage) Save(capture func() (*State, error)) {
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
	c.err = nil
	if err != nil {
		c.err = fmt.Errorf("saving the checkpoint: %w", err)
	}
	c.last = time.Now()
	c.cost = c.last.Sub(start)
}

// Finish moves the job on to its next solve.
func (s *Stage) Finish() {
	if s != nil {
		c := s.checkpoint
		c.mu.Lock()
		defer c.mu.Unlock()
		c.finished[c.file.Stages[s.index].Problem]++
	}
}

// Fingerprint tells the problems of one job apart. A search has closed nodes by its gap, so that counts too.
func Fingerprint(p *pool.Problem, sense master.Sense, integer bool, gap, objectiveStep float64) digest.Hash {
	flag := func(h digest.Hash, set bool) digest.Hash {
		if set {
			return h.Int(1)
		}
		return h.Int(0)
	}
	h := digest.Start.Int(int(sense)).Float(p.Offset).Int(len(p.Elements)).Int(len(p.Rows))
	if integer {
		h = h.Float(gap).Float(objectiveStep)
	}
	for _, e := range p.Elements {
		h = flag(flag(h.Float(e.Cost).Float(e.Lower).Float(e.Upper), e.Plain), e.Integer)
	}
	for _, r := range p.Rows {
		h = h.Float(r.Lower).Float(r.Upper).Int(len(r.Terms))
		for _, t := range r.Terms {
			h = h.Int(int(t.Element)).Float(t.Coef)
		}
		if r.Cost != nil { // a function is known only by its values
			cost, slope, _ := r.Cost.At(1)
			h = h.Float(cost).Float(slope)
		}
	}
	for _, sub := range p.Subproblems {
		h = h.Int(len(sub.Blocks))
		for _, b := range sub.Blocks {
			h = flag(flag(h.Float(b.Min).Float(b.Max).Float(b.Step), b.Convex), b.Distinct)
			if b.Group != 0 || b.Hereditary { // the hash of a problem that has neither is as format 1 began
				h = flag(h.Int(b.Group), b.Hereditary)
			}
		}
	}
	return h
}
