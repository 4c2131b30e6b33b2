package decomp

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/colgen/colgen/decomp/internal/pool"
	"github.com/colgen/colgen/internal/num"
)

func (j *job) validateProblem() error {
	p := j.problem
	if !num.Finite(p.Offset) {
		return fmt.Errorf("the objective's constant is %v", p.Offset)
	}
	if !num.Finite(p.ObjectiveStep) || p.ObjectiveStep < 0 {
		return fmt.Errorf("the objective's step is %v", p.ObjectiveStep)
	}
	for i, e := range p.Elements {
		switch {
		case !num.Finite(e.Cost):
			return fmt.Errorf("element %d has cost %v", i, e.Cost)
		case e.Plain && !num.ValidBounds(e.Lower, e.Upper):
			return fmt.Errorf("variable %d has bounds %v and %v", i, e.Lower, e.Upper)
		case !e.Plain && (e.Lower != 0 || e.Upper != 0):
			return fmt.Errorf("element %d has bounds but is not Plain; limit its total with a row", i)
		}
	}
	for i, r := range p.Rows {
		if err := j.stated.CheckRow(r.Terms, r.Lower, r.Upper); err != nil {
			return fmt.Errorf("row %d %w", i, err)
		}
		if err := p.checkCost(r.Cost); err != nil {
			return fmt.Errorf("row %d %w", i, err)
		}
	}
	for i, sub := range p.Subproblems {
		if sub.Oracle == nil {
			return fmt.Errorf("%s has no oracle", j.stated.SubproblemName(i))
		}
		if len(sub.Blocks) == 0 {
			return fmt.Errorf("%s has no block to say how often its columns are used", j.stated.SubproblemName(i))
		}
		for k, b := range sub.Blocks {
			if err := b.validate(); err != nil {
				return fmt.Errorf("%s %w", j.stated.BlockName(i, k), err)
			}
		}
	}
	if slices.Contains(p.Separators, nil) || slices.Contains(p.Strengtheners, nil) {
		return errors.New("a separator is nil")
	}
	return nil
}

func (b Block) validate() error {
	switch {
	case !num.Finite(b.Min) || b.Min < 0 || !(b.Max >= b.Min):
		return fmt.Errorf("has Min %v and Max %v", b.Min, b.Max)
	case !num.Finite(b.Step) || b.Step < 0:
		return fmt.Errorf("has Step %v", b.Step)
	case b.Distinct && (b.Max != 0 || b.Convex || b.Step != 0 && b.Step != 1):
		return errors.New("is Distinct, so it can have no Min or Max, is not Convex, and has Step 0 or 1")
	}
	return nil
}

func (j *job) validateSettings() error {
	p, s := j.problem, &j.settings
	switch {
	case math.IsNaN(s.Gap) || s.Gap < 0:
		return fmt.Errorf("the gap is %v", s.Gap)
	case s.NodeLimit < 0:
		return fmt.Errorf("the node limit is %d", s.NodeLimit)
	case s.Checkpoint != nil && !s.Checkpoint.file().Opened():
		return errors.New("the checkpoint has no file; make it with OpenCheckpoint")
	case s.Duals != nil && len(s.Duals) != len(p.Rows):
		return fmt.Errorf("there are %d starting duals for %d rows", len(s.Duals), len(p.Rows))
	case slices.ContainsFunc(s.Duals, func(y float64) bool { return !num.Finite(y) }):
		return errors.New("a starting dual is not a finite number")
	}
	if s.Start != nil {
		if err := j.stated.CheckPlan((*pool.Plan)(s.Start)); err != nil {
			return fmt.Errorf("the starting plan: %w", err)
		}
	}
	return nil
}

// integer reports whether anything in the problem must be whole.
func (p *Problem) integer() bool {
	return slices.ContainsFunc(p.Elements, func(e Element) bool { return e.Integer }) ||
		slices.ContainsFunc(p.Subproblems, func(sub Subproblem) bool {
			return slices.ContainsFunc(sub.Blocks, func(b Block) bool { return b.Step > 0 })
		})
}
