package cutstock

import (
	"bytes"
	"context"
	"encoding/gob"

	"github.com/colgen/colgen/internal/grace"
)

// kept is what a checkpoint holds beside the solves of package decomp, which know nothing of the dives' plans.
type kept struct {
	Patterns []Pattern
	Duals    []Dual
	Bounds   []float64 // of each material
}

// keep first takes from the checkpoint whatever an earlier run had better, and then saves the best of both. It comes at
// the end, so that a resumed run states the same problems as the stopped one, and finds them saved.
func (w *workshop) keep(ctx context.Context) {
	checkpoint := w.settings.Checkpoint
	if checkpoint == nil || w.settings.Relax {
		return
	}
	longer, cancel := grace.Extend(ctx)
	defer cancel()
	var earlier, now kept
	resumed := gob.NewDecoder(bytes.NewReader(checkpoint.Kept())).Decode(&earlier) == nil && len(earlier.Bounds) == len(w.solvers)
	for k, s := range w.solvers {
		if resumed && !s.closed() {
			s.recall(longer, &Solution{Patterns: earlier.Patterns, Duals: earlier.Duals})
			s.bound = max(s.bound, earlier.Bounds[k])
		}
		now.Patterns, now.Duals, now.Bounds = append(now.Patterns, s.patterns(s.best)...), append(now.Duals, s.duals()...), append(now.Bounds, s.bound)
	}
	var data bytes.Buffer
	if gob.NewEncoder(&data).Encode(now) == nil { // it holds only numbers and text, so cannot fail
		checkpoint.Keep(data.Bytes())
	}
}
