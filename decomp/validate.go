package decomp

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/pricing"
)

func (p *Problem) validate() error {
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
		if err := p.checkRow(r.Terms, r.Lower, r.Upper); err != nil {
			return fmt.Errorf("row %d %w", i, err)
		}
	}
	for i, sub := range p.Subproblems {
		if sub.Oracle == nil {
			return fmt.Errorf("%s has no oracle", p.subproblemName(i))
		}
		if len(sub.Blocks) == 0 {
			return fmt.Errorf("%s has no block to say how often its columns are used", p.subproblemName(i))
		}
		for j, b := range sub.Blocks {
			if err := b.validate(); err != nil {
				return fmt.Errorf("%s %w", p.blockName(i, j), err)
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

// checkRow's error reads on from the name of the row.
func (p *Problem) checkRow(terms []pricing.Term, lower, upper float64) error {
	if !num.ValidBounds(lower, upper) {
		return fmt.Errorf("has bounds %v and %v", lower, upper)
	}
	for _, t := range terms {
		if t.Element < 0 || int(t.Element) >= len(p.Elements) {
			return fmt.Errorf("has element %d, but the problem has %d", t.Element, len(p.Elements))
		}
		if !num.Finite(t.Coef) {
			return fmt.Errorf("has coefficient %v for element %d", t.Coef, t.Element)
		}
	}
	return nil
}

func (p *Problem) checkPlan(plan *Plan) error {
	if plan.Values != nil && len(plan.Values) != len(p.Elements) {
		return fmt.Errorf("it has %d values for %d elements", len(plan.Values), len(p.Elements))
	}
	if i := slices.IndexFunc(plan.Values, func(x float64) bool { return !num.Finite(x) }); i >= 0 {
		return fmt.Errorf("element %d has value %v", i, plan.Values[i])
	}
	for i := range plan.Uses {
		u := &plan.Uses[i]
		if u.Subproblem < 0 || u.Subproblem >= len(p.Subproblems) {
			return fmt.Errorf("a column is of subproblem %d, but there are %d", u.Subproblem, len(p.Subproblems))
		}
		if err := p.checkColumn(u.Subproblem, &u.Column); err != nil {
			return err
		}
		if !num.Finite(u.Times) || u.Times < 0 {
			return fmt.Errorf("%s: a column is used %v times", p.blockName(u.Subproblem, u.Column.Block), u.Times)
		}
	}
	return nil
}

func (s *Settings) validate(p *Problem) error {
	switch {
	case math.IsNaN(s.Gap) || s.Gap < 0:
		return fmt.Errorf("the gap is %v", s.Gap)
	case s.NodeLimit < 0:
		return fmt.Errorf("the node limit is %d", s.NodeLimit)
	case s.Checkpoint != nil && s.Checkpoint.finished == nil:
		return errors.New("the checkpoint has no file; make it with OpenCheckpoint")
	case s.Duals != nil && len(s.Duals) != len(p.Rows):
		return fmt.Errorf("there are %d starting duals for %d rows", len(s.Duals), len(p.Rows))
	case slices.ContainsFunc(s.Duals, func(y float64) bool { return !num.Finite(y) }):
		return errors.New("a starting dual is not a finite number")
	}
	if s.Start != nil {
		if err := p.checkPlan(s.Start); err != nil {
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

func (p *Problem) subproblemName(i int) string {
	if name := p.Subproblems[i].Name; name != "" {
		return fmt.Sprintf("subproblem %q", name)
	}
	return fmt.Sprintf("subproblem %d", i)
}

func (p *Problem) blockName(subproblem, index int) string {
	return fmt.Sprintf("block %d of %s", index, p.subproblemName(subproblem))
}

func (p *Problem) nameOf(b *block) string { return p.blockName(int(b.subproblem), int(b.index)) }
