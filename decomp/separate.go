package decomp

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/cutting/cutpool"
)

// lazyPatience is how many rounds in a row a lazy row may be slack. It doubles each time that the row leaves.
const lazyPatience = 8

// A cutter is a list of separators with the pool of their cuts.
type cutter struct {
	optional   bool // the Strengtheners
	separators []cutting.Separator
	pool       cutpool.Pool
	rows       map[*cutpool.Entry]*row // of the active cuts
}

// separate activates rows that the master's point violates, and marks the point feasible if there are none.
// It returns how many lazy rows and how many cuts entered.
func (l *loop) separate(ctx context.Context) (lazy, cuts int, err error) {
	defer clock(&l.stats.SeparationTime, time.Now())
	lazy = l.activateViolated(l.point)
	l.stats.Cuts += lazy
	if cuts, err = l.cut(ctx, &l.required, l.point); err != nil {
		return 0, 0, err
	}
	l.feasible = cuts == 0 && l.point.satisfies(l.store)
	return lazy, cuts, nil
}

// activateViolated activates the lazy rows that x violates.
func (s *store) activateViolated(x *point) int {
	entered := 0
	for i := range s.rows {
		r := &s.rows[i]
		if r.active {
			continue
		}
		sum, size := x.sum(r.terms)
		if by, scale := excess(sum, size, r.lower, r.upper); by > lazyTolerance*scale {
			s.activateRow(r)
			entered++
		}
	}
	return entered
}

// cut activates cuts that x violates: the pool's, and those of the first separator that has any.
func (l *loop) cut(ctx context.Context, c *cutter, x *point) (int, error) {
	if len(c.separators) == 0 && len(c.pool.Entries()) == 0 {
		return 0, nil
	}
	at := x.public(l.depth)
	entering := c.pool.Revive(at)
	for i := range c.separators {
		cuts, err := l.consult(ctx, c, i, at)
		if err != nil {
			return 0, err
		}
		fresh, err := c.pool.Offer(at, cuts)
		if err != nil {
			return 0, err
		}
		if entering = append(entering, fresh...); len(fresh) > 0 || len(cuts) > 0 && len(entering) > 0 {
			break
		}
	}
	for _, e := range entering {
		l.activateCut(c, e)
	}
	l.stats.Cuts += len(entering)
	return len(entering), nil
}

// consult calls one separator and validates its cuts.
func (l *loop) consult(ctx context.Context, c *cutter, i int, x cutting.Point) ([]cutting.Cut, error) {
	cuts, err := guard(func() ([]cutting.Cut, error) { return c.separators[i].Separate(ctx, x) })
	if err == nil {
		err = ctx.Err() // one that was interrupted may have returned nothing, which must not accept the point
	}
	for j := 0; err == nil && j < len(cuts); j++ {
		err = l.checkCut(cuts[j])
	}
	if err != nil {
		if c.optional {
			return nil, fmt.Errorf("strengthener %d: %w", i, err)
		}
		return nil, fmt.Errorf("separator %d: %w", i, err)
	}
	return cuts, nil
}

// guard turns a panic in the user's code into an error.
func guard[T any](call func() (T, error)) (result T, err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("panic: %v", p)
		}
	}()
	return call()
}

var errRule = errors.New("has a Rule, which needs every oracle to be a pricing.RuleOracle")

func (s *store) checkCut(c cutting.Cut) error {
	err := s.problem.checkRow(c.Terms, c.Lower, c.Upper)
	switch {
	case err != nil:
	case c.Lower > c.Upper:
		err = fmt.Errorf("has Lower %g above Upper %g; cutting.AtLeast and cutting.AtMost make cuts with one bound", c.Lower, c.Upper)
	case c.Rule != nil && !s.ruled:
		err = errRule
	}
	if err != nil {
		return fmt.Errorf("a cut %w", err)
	}
	return nil
}

// accepts reports whether the separators accept a point that is not the master's.
func (l *loop) accepts(ctx context.Context, x *point) (bool, error) {
	if len(l.required.separators) == 0 {
		return true, nil
	}
	at := x.public(l.depth)
	for i := range l.required.separators {
		cuts, err := l.consult(ctx, &l.required, i, at)
		if err != nil {
			return false, err
		}
		if violated, err := new(cutpool.Pool).Offer(at, cuts); err != nil || len(violated) > 0 {
			return false, err
		}
	}
	return true, nil
}

func cutRow(c *cutter, e *cutpool.Entry) *row {
	return &row{terms: e.Terms, rule: e.Rule, lower: e.Lower, upper: e.Upper, index: -1, slot: -1, cut: e, cutter: c}
}

// activateCut gives a row to an entry that its pool has activated.
func (l *loop) activateCut(c *cutter, e *cutpool.Entry) *row {
	r := cutRow(c, e)
	if c.rows == nil {
		c.rows = map[*cutpool.Entry]*row{}
	}
	c.rows[e] = r
	l.activateRow(r)
	return r
}

// addCut activates a cut whether or not it is violated, and returns its row.
func (l *loop) addCut(c *cutter, cut cutting.Cut) (*row, error) {
	if err := l.checkCut(cut); err != nil {
		return nil, err
	}
	e, err := c.pool.Add(cut)
	if err != nil {
		return nil, err
	}
	if c.pool.Activate(e) {
		l.activateCut(c, e)
	}
	return c.rows[e], nil
}

// retireRows moves the lazy rows and the cuts that have long been slack out of the master.
func (l *loop) retireRows() {
	for _, c := range []*cutter{&l.required, &l.optional} {
		c.pool.Age(func(e *cutpool.Entry) bool { return c.rows[e].slack })
	}
	for _, r := range l.activeRows {
		switch {
		case !r.active:
		case r.cut != nil && !r.cut.Active():
			delete(r.cutter.rows, r.cut)
			r.deactivate()
		case !r.lazy || !r.slack:
			r.idle = 0
		default:
			if r.idle++; r.idle >= lazyPatience<<r.exits {
				r.deactivate()
			}
		}
	}
}
