package cutting

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/colgen/colgen/internal/text"
	"github.com/colgen/colgen/master"
)

const (
	// ellipsoidVariables is the most that the method takes: its time grows as their fourth power.
	ellipsoidVariables = 200

	// A missing bound is first put ellipsoidReach times beyond the model's largest, and that much further again in
	// each later attempt.
	ellipsoidReach, ellipsoidAttempts = 1e3, 3
)

// EllipsoidSettings steer [Ellipsoid]. The zero value, and nil, are good settings.
type EllipsoidSettings struct {
	// Gap is the relative gap at which the method stops. The default is 1e-9.
	Gap float64

	// Trace, if set, is called before each cut.
	Trace func(EllipsoidStep)
}

// An EllipsoidStep is an ellipsoid that is about to be cut. It is valid only during the call that it came in.
type EllipsoidStep struct {
	Iteration int       // counts from zero each time that the method starts afresh, from a larger ellipsoid
	Values    []float64 // the centre, in the model's variables

	// Feasible says that the centre is, so that the objective makes the cut.
	Feasible bool

	search *ellipsoidSearch
}

// Axes returns vectors such that the ellipsoid is the centre plus their combinations with weights of norm 1 or less.
// There is one for each dimension that the model's equations leave.
func (s EllipsoidStep) Axes() [][]float64 {
	e := s.search.shape
	axes := make([][]float64, len(e.axes))
	for k, axis := range e.axes {
		axes[k] = make([]float64, len(e.x))
		e.addInFrame(axis, axes[k])
	}
	return axes
}

// String describes the step on one line.
func (s EllipsoidStep) String() string {
	r := s.search
	return fmt.Sprintf("%6d  best %-17.10g log volume %-10.3f cut by %s",
		s.Iteration, r.model.Offset+r.model.Sense.Sign()*r.least, r.shape.logVolume, text.Printable(r.cutBy))
}

// Ellipsoid solves a linear program by separation alone: Khachiyan's method, as Grötschel, Lovász and Schrijver use it
// ("The ellipsoid method and its consequences in combinatorial optimization", 1981). It asks of each centre only
// whether it violates a row of the model or a cut of the separator, and halves the ellipsoid along that row, or else
// along the objective. It is far slower than the simplex method, and takes at most 200 variables.
//
// The separator may be nil. Its elements are the model's variables, and its cuts must have no Rule. It sees only points
// that meet the model's rows.
//
// The values are the best centre. The proof is found afterwards, as the duals of the LP of just those rows that made
// a cut. So Ellipsoid also returns the model that the solution belongs to, and is verified on: m with the separator's
// cuts appended. The end of the context is no error: the status is then Limit.
func Ellipsoid(ctx context.Context, m *master.Model, sep Separator, s *EllipsoidSettings) (*master.Solution, *master.Model, error) {
	r := &ellipsoidSearch{separator: sep, least: math.Inf(1), known: map[string]bool{}}
	if s != nil {
		r.EllipsoidSettings = *s
	}
	if err := r.load(m); err != nil {
		return nil, nil, err
	}
	for attempt := 1; ; attempt++ {
		r.begin(math.Pow(ellipsoidReach, float64(attempt)))
		if err := r.shrink(ctx); err != nil && ctx.Err() == nil {
			return nil, nil, err
		}
		sol, err := r.prove(ctx)
		if err != nil {
			return nil, nil, err
		}
		if sol.Status != master.Limit || !r.clipped || attempt == ellipsoidAttempts || ctx.Err() != nil {
			return sol, &r.model, nil
		}
	}
}

// An ellipsoidSearch is one solve.
type ellipsoidSearch struct {
	EllipsoidSettings
	separator Separator

	model master.Model // with the cuts so far
	given int          // rows that are the caller's
	used  []bool       // for each row, whether it is an equation or has made a cut
	known map[string]bool
	cost  []master.Term // to minimise

	shape        *ellipsoid
	lower, upper []float64
	clipped      bool // some of those bounds are not the model's
	cutBy        string

	best  []float64
	least float64 // its cost
	steps int
}

func (r *ellipsoidSearch) load(m *master.Model) error {
	switch {
	case m == nil:
		return errors.New("the model is nil")
	case len(m.Vars) > ellipsoidVariables:
		return fmt.Errorf("the model has %d variables, and the ellipsoid method takes at most %d; use the simplex or the path method",
			len(m.Vars), ellipsoidVariables)
	case !(r.Gap >= 0 && r.Gap < 1):
		return fmt.Errorf("the gap %v is not at least 0 and below 1", r.Gap)
	}
	r.Gap, r.model, r.given = cmp.Or(r.Gap, ellipsoidGap), *m.OpenBounds(), len(m.Rows)
	r.model.Rows = slices.Clip(r.model.Rows)
	for _, row := range m.Rows {
		r.used = append(r.used, row.Lower >= row.Upper)
	}
	for j, v := range m.Vars {
		r.cost = append(r.cost, master.Term{Var: master.Var(j), Coef: m.Sense.Sign() * v.Cost})
	}
	return m.Validate()
}

// begin makes the first ellipsoid. A missing bound is put that many times beyond the largest in the model.
func (r *ellipsoidSearch) begin(reach float64) {
	size := 1.0
	note := func(bounds ...float64) {
		for _, b := range bounds {
			if !math.IsInf(b, 0) {
				size = max(size, math.Abs(b))
			}
		}
	}
	var equations []master.Constraint
	for _, row := range r.model.Rows[:r.given] {
		if note(row.Lower, row.Upper); row.Lower == row.Upper {
			equations = append(equations, row)
		}
	}
	for _, v := range r.model.Vars {
		note(v.Lower, v.Upper)
	}
	r.lower, r.upper = r.lower[:0], r.upper[:0]
	for _, v := range r.model.Vars {
		r.lower, r.upper = append(r.lower, max(v.Lower, -reach*size)), append(r.upper, min(v.Upper, reach*size))
		r.clipped = r.clipped || math.IsInf(v.Upper-v.Lower, 1)
	}
	r.shape = enclose(r.lower, r.upper, equations)
}

// A verdict says what to do with the row that the ellipsoid was last aimed at.
type verdict struct {
	sign  float64 // of the half to keep; zero if the centre meets the row
	empty bool    // no point of the ellipsoid meets it
}

// shrink cuts the ellipsoid until it holds no point that is feasible and better by the gap.
func (r *ellipsoidSearch) shrink(ctx context.Context) error {
	e := r.shape
	for iteration := 0; e.logVolume >= ellipsoidFinest*float64(len(e.axes)) && ctx.Err() == nil; iteration++ {
		v, err := r.separate(ctx)
		if err != nil || v.empty {
			return err
		}
		feasible := v.sign == 0
		if feasible {
			cost := sumOfTerms(r.cost, e.x)
			if cost < r.least {
				r.best, r.least = append(r.best[:0], e.x...), cost
			}
			if r.least-(cost-e.aim(r.cost)) <= r.allowedGap()/2 {
				return nil
			}
			v.sign, r.cutBy = -1, "the objective"
		}
		if r.Trace != nil {
			r.Trace(EllipsoidStep{iteration, e.x, feasible, r})
		}
		e.halve(v.sign)
		r.steps++
	}
	return nil
}

func (r *ellipsoidSearch) allowedGap() float64 {
	return r.Gap * max(1, math.Abs(r.model.Offset+r.model.Sense.Sign()*r.least))
}

// judge compares the centre with a row, and aims the ellipsoid at the row if it is violated.
func (r *ellipsoidSearch) judge(terms []master.Term, lower, upper float64) verdict {
	sum := sumOfTerms(terms, r.shape.x)
	bound := min(max(sum, lower), upper)
	if sum == bound {
		return verdict{}
	}
	violation, width, thickness := math.Abs(sum-bound), r.shape.aim(terms), ellipsoidThickness*max(1, math.Abs(bound))
	if width <= thickness && violation <= 2*thickness {
		return verdict{}
	}
	return verdict{math.Copysign(1, bound-sum), !(violation <= width+thickness)}
}

// separate finds a bound, a row or a cut that the centre violates.
func (r *ellipsoidSearch) separate(ctx context.Context) (verdict, error) {
	for j, x := range r.shape.x {
		if x >= r.lower[j] && x <= r.upper[j] {
			continue
		}
		if v := r.judge([]master.Term{{Var: master.Var(j), Coef: 1}}, r.lower[j], r.upper[j]); v.sign != 0 {
			r.cutBy = "a bound of " + r.model.VarName(master.Var(j))
			return v, nil
		}
	}
	for i, row := range r.model.Rows[:r.given] {
		if row.Lower == row.Upper && r.shape.logVolume < 0 {
			continue // the first centre met it, and the ellipsoid does not leave it
		}
		if v := r.judge(row.Terms, row.Lower, row.Upper); v.sign != 0 {
			r.cutBy, r.used[i] = r.model.RowName(master.Row(i)), true
			return v, nil
		}
	}
	if r.separator == nil {
		return verdict{}, nil
	}
	return r.askSeparator(ctx)
}

func (r *ellipsoidSearch) askSeparator(ctx context.Context) (verdict, error) {
	x := slices.Clone(r.shape.x)
	for j := range x {
		x[j] = min(max(x[j], r.lower[j]), r.upper[j])
	}
	cuts, err := r.separator.Separate(ctx, Point{Values: x})
	if err != nil {
		return verdict{}, fmt.Errorf("separator: %w", err)
	}
	for _, cut := range cuts {
		if cut.Rule != nil {
			return verdict{}, errors.New("separator: the ellipsoid method takes no cut with a Rule")
		}
		row := master.Constraint{Name: fmt.Sprintf("cut%d", len(r.known)+1), Lower: cut.Lower, Upper: cut.Upper}
		for _, t := range cut.Terms {
			row.Terms = append(row.Terms, master.Term{Var: master.Var(t.Element), Coef: t.Coef})
		}
		if err := (&master.Model{Vars: r.model.Vars, Rows: []master.Constraint{row}}).Validate(); err != nil {
			return verdict{}, fmt.Errorf("separator: %w", err)
		}
		if v := r.judge(row.Terms, row.Lower, row.Upper); v.sign != 0 {
			if key := fmt.Sprint(row.Lower, row.Upper, row.Terms); !r.known[key] {
				r.known[key], r.model.Rows, r.used = true, append(r.model.Rows, row), append(r.used, true)
			}
			r.cutBy = "the separator"
			return v, nil
		}
	}
	return verdict{}, nil
}
