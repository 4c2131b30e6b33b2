package decomp

import (
	"context"
	"fmt"

	"github.com/colgen/colgen/pricing"
)

func newLoop(s *store, settings *Settings, integer bool) *loop {
	l := &loop{
		store: s, settings: settings, runner: settings.Runner, integer: integer,
		required:  cutter{separators: s.problem.Separators},
		optional:  cutter{optional: true, separators: s.problem.Strengtheners},
		smoothing: !settings.NoSmoothing && len(s.blocks) > 0,
		cutoff:    func(float64) bool { return false },
	}
	l.enough = l.near
	if l.runner == nil {
		l.runner = pricing.Local{Threads: settings.Threads}
	}
	if settings.Audit {
		l.audit = &auditor{loop: l}
	}
	for k := range s.blocks {
		switch b := &s.blocks[k]; {
		case b.Distinct:
			l.smoothing = false // it would need the price of every known column, each round
			l.totalUse += float64(len(s.rows))
		case b.max < inf:
			l.totalUse += b.max
		}
	}
	if l.totalUse == 0 {
		l.totalUse = 1
	}
	l.setMargin(0)
	l.restart()
	return l
}

// load takes in the columns and cuts of the settings. It returns their plan as a point, or nil.
func (l *loop) load() (*point, error) {
	cuts := &l.required
	if l.integer {
		cuts = &l.optional
	}
	for _, c := range l.settings.Cuts {
		if _, err := l.addCut(cuts, c); err != nil {
			return nil, fmt.Errorf("the starting cuts: %w", err)
		}
	}
	if l.settings.Start == nil {
		return nil, nil
	}
	x := l.planPoint(l.settings.Start)
	for _, u := range x.uses {
		l.activate(u.column)
		u.column.times += u.times
	}
	for k := range l.blocks {
		if b := &l.blocks[k]; len(b.columns) > 0 && b.columns[0].null {
			b.columns[0].times = max(0, b.columns[0].times+b.max-b.use())
		}
	}
	return x.merged(), nil
}

// guess is the settings' duals. Lazy rows that have one start in the master.
func (l *loop) guess() duals {
	var y duals
	for i, value := range l.settings.Duals {
		y = y.with(&l.rows[i], l.sign*value)
	}
	for _, d := range y {
		l.activateRow(d.row)
	}
	return y
}

// seed prices once before there is a master, which gives each block a first column and the run a first bound.
func (l *loop) seed(ctx context.Context, y duals) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	p := l.pricesAt(y)
	l.anchoring.guess = y
	q, _, err := l.priceAt(ctx, p, len(y) > 0 && l.integer)
	if err == nil && l.smoothing && q.bound > -inf {
		l.smoother.update(l.store, q, p, 0)
	}
	return err
}

// crossed reports whether some row or plain variable has bounds that cross.
func (s *store) crossed() (string, bool) {
	for i, r := range s.problem.Rows {
		if r.Lower > r.Upper {
			return fmt.Sprintf("row %d has its lower bound above its upper", i), true
		}
	}
	for _, c := range s.plain {
		if c.lower > c.upper {
			return fmt.Sprintf("variable %d has no value between its bounds", c.Elements[0]), true
		}
	}
	for k := range s.blocks {
		if b := &s.blocks[k]; b.min > b.max {
			return s.problem.nameOf(b) + " has no multiple of its step between its limits", true
		}
	}
	return "", false
}
