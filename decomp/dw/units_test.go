package dw_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/decomp/dw"
	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/master/interior"
	"github.com/colgen/colgen/master/mip"
	"github.com/colgen/colgen/master/modelfile"
	"github.com/colgen/colgen/master/textbook"
)

var unitTrials = flag.Int("unit-trials", 40, "the number of models for each kind of disguise")

// A disguise says how a model of small whole numbers is made awkward. Each field is a largest power of ten.
type disguise struct {
	name     string
	units    int // of each row, each continuous variable and the objective, either way
	shift    int // of each variable
	huge     int // of the bounds that stand for absent ones
	tinyCost int // of the divisor of some costs
	bigM     int // of one coefficient
}

var disguises = []disguise{
	{name: "plain"},
	{name: "units", units: 9},
	{name: "mild units", units: 3},
	{name: "shifted", shift: 12},
	{name: "huge bounds", huge: 30},
	{name: "tiny costs", tinyCost: 10},
	{name: "big M", bigM: 9},
	{name: "units and huge bounds", units: 9, huge: 30},
	{name: "everything", units: 9, shift: 9, huge: 30},
}

// A puzzle is a block model, with the changes of variable under which the solvers get to see it.
type puzzle struct {
	exactModel
	structure          dw.Structure
	sense              master.Sense
	shifts             []*big.Rat
	varUnits, rowUnits []*big.Rat
	costUnit           *big.Rat
}

type dice struct{ *rand.Rand }

func (g dice) small(limit int) int { return g.IntN(2*limit+1) - limit }

func (g dice) around(value int) span {
	s := span{whole(value - g.IntN(6)), whole(value + g.IntN(6))}
	switch g.IntN(10) {
	case 0, 1, 2:
		s.upper = nil
	case 3, 4:
		s.lower = nil
	case 5:
		s = span{}
	case 6:
		s = span{whole(value), whole(value)}
	}
	return s
}

// row is over the variables from first to before end. It is met by the point, but for now and then.
func (g dice) row(point []int, first, end int) exactRow {
	row, activity := exactRow{coefs: slices.Repeat([]*big.Rat{whole(0)}, len(point))}, 0
	for j := first; j < end; j++ {
		if g.IntN(4) > 0 {
			a := g.small(6)
			row.coefs[j] = whole(a)
			activity += a * point[j]
		}
	}
	if g.IntN(8) == 0 {
		activity += g.small(20)
	}
	row.span = g.around(activity)
	return row
}

func newPuzzle(seed int, d disguise, integers bool) *puzzle {
	g := dice{rand.New(rand.NewPCG(uint64(seed), 14))}
	p := &puzzle{sense: master.Sense(g.IntN(2))}
	blocks, width := 1+g.IntN(3), 2+g.IntN(2)
	point := make([]int, blocks*width+g.IntN(2))
	for j := range point {
		point[j] = g.small(5)
		v := exactVar{span: g.around(point[j]), cost: whole(g.small(9))}
		if integers && g.IntN(2) == 0 {
			v.integer, v.span = true, span{whole(point[j] - g.IntN(3)), whole(point[j] + g.IntN(3))}
		}
		p.vars = append(p.vars, v)
	}
	for k := range blocks {
		var block dw.Block
		for range 1 + g.IntN(2) {
			block.Rows = append(block.Rows, master.Row(len(p.rows)))
			p.rows = append(p.rows, g.row(point, k*width, (k+1)*width))
		}
		p.structure.Blocks = append(p.structure.Blocks, block)
	}
	for range 1 + g.IntN(3) {
		p.rows = append(p.rows, g.row(point, 0, len(point)))
	}
	p.disguise(g, d)
	return p
}

func (p *puzzle) disguise(g dice, d disguise) {
	shift := powerOfTen(d.shift - g.IntN(1+d.shift/2))
	p.costUnit = powerOfTen(g.small(d.units))
	for j := range p.vars {
		v, unit, moved := &p.vars[j], powerOfTen(g.small(d.units)), whole(0)
		if v.integer {
			unit = whole(1)
		}
		if d.shift > 0 && v.lower != nil && g.IntN(3) > 0 {
			moved = shift
		}
		if d.tinyCost > 0 && g.IntN(2) == 0 {
			v.cost = over(v.cost, powerOfTen(d.tinyCost-g.IntN(2)))
		}
		p.varUnits, p.shifts = append(p.varUnits, unit), append(p.shifts, moved)
	}
	for range p.rows {
		p.rowUnits = append(p.rowUnits, powerOfTen(g.small(d.units)))
	}
	if d.bigM > 0 {
		row, j := p.rows[g.IntN(len(p.rows))], g.IntN(len(p.vars))
		row.coefs[j] = product(row.coefs[j], powerOfTen(d.bigM-g.IntN(4)))
	}
	if d.huge == 0 {
		return
	}
	huge := powerOfTen(min(8+g.IntN(15), d.huge))
	for j := range p.vars {
		p.vars[j].span = p.vars[j].closed(huge)
	}
	for i := range p.rows {
		if g.IntN(4) == 0 {
			p.rows[i].span = p.rows[i].closed(huge)
		}
	}
}

func (s span) closed(huge *big.Rat) span {
	if s.lower == nil {
		s.lower = minus(whole(0), huge)
	}
	if s.upper == nil {
		s.upper = huge
	}
	return s
}

// written returns the model as a file would have it, with each number rounded to a double, and the exact model that
// this stands for: the puzzle without the bounds that come to 1e20 or more.
func (p *puzzle) written() (*master.Model, exactModel) {
	m, meant := &master.Model{Sense: p.sense}, exactModel{slices.Clone(p.vars), slices.Clone(p.rows)}
	bounds := func(s *span, shift, unit *big.Rat) (lower, upper float64) {
		lower, upper = s.mapped(func(x *big.Rat) *big.Rat { return product(plus(x, shift), unit) }).floats()
		if lower <= -1e20 {
			s.lower = nil
		}
		if upper >= 1e20 {
			s.upper = nil
		}
		return lower, upper
	}
	offset := whole(0)
	for j, v := range p.vars {
		lower, upper := bounds(&meant.vars[j].span, p.shifts[j], p.varUnits[j])
		m.AddVar("", p.sense.Sign()*nearest(over(product(v.cost, p.costUnit), p.varUnits[j])), lower, upper)
		m.Vars[j].Integer = v.integer
		offset = minus(offset, product(v.cost, p.shifts[j]))
	}
	m.Offset = p.sense.Sign() * nearest(product(offset, p.costUnit))
	for i, row := range p.rows {
		var terms []master.Term
		shift := whole(0)
		for j, a := range row.coefs {
			if a.Sign() != 0 {
				terms = append(terms, master.Var(j).Times(nearest(over(product(a, p.rowUnits[i]), p.varUnits[j]))))
				shift = plus(shift, product(a, p.shifts[j]))
			}
		}
		lower, upper := bounds(&meant.rows[i].span, shift, p.rowUnits[i])
		m.AddRow("", lower, upper, terms...)
	}
	return m, meant
}

// differs says how a status and an objective differ from the exact answer, by more than the given share of the
// objective's terms and the rounding of shifted values.
func (p *puzzle) differs(status master.Status, objective float64, want exactAnswer, accuracy, rounding float64) error {
	if status != want.status {
		return fmt.Errorf("the status is %v, not %v", status, want.status)
	}
	if status != master.Optimal {
		return nil
	}
	allowed := accuracy * math.Abs(nearest(want.objective))
	for j, v := range p.vars {
		allowed += accuracy*math.Abs(nearest(v.cost))*10 + rounding*nearest(p.shifts[j])
	}
	got := p.sense.Sign() * objective / nearest(p.costUnit)
	if !(math.Abs(got-nearest(want.objective)) <= allowed) {
		return fmt.Errorf("the objective is %v, not %v", got, nearest(want.objective))
	}
	return nil
}

func forEachPuzzle(t *testing.T, integers bool, trials int, test func(t *testing.T, p *puzzle, report func(string, error))) {
	if testing.Short() {
		trials /= 5
	}
	for _, d := range disguises {
		t.Run(d.name, func(t *testing.T) {
			for seed := range trials {
				p := newPuzzle(seed, d, integers)
				test(t, p, func(what string, err error) {
					if err == nil {
						return
					}
					var text strings.Builder
					m, _ := p.written()
					_, _ = modelfile.Write(&text, m, modelfile.LP)
					t.Errorf("seed %d: %s: %v\n%s", seed, what, err, text.String())
				})
			}
		})
	}
}

func passes(report *master.Report, err error) error {
	if err != nil {
		return err
	}
	return report.Err()
}

func solvers(p *puzzle) map[string]func(context.Context, *master.Model) (*master.Solution, error) {
	return map[string]func(context.Context, *master.Model) (*master.Solution, error){
		"lp": func(ctx context.Context, m *master.Model) (*master.Solution, error) { return master.Solve(ctx, m, nil) },
		"primal solver": func(ctx context.Context, m *master.Model) (*master.Solution, error) {
			solver, err := master.NewSolver(m, &master.Settings{Method: master.Primal})
			if err != nil {
				return nil, err
			}
			return solver.Solve(ctx)
		},
		"path": func(ctx context.Context, m *master.Model) (*master.Solution, error) {
			return interior.Solve(ctx, m, &interior.Settings{Threads: 1})
		},
		"dw": func(ctx context.Context, m *master.Model) (*master.Solution, error) {
			s, err := dw.Solve(ctx, m, &p.structure, &decomp.Settings{Threads: 1})
			if err != nil {
				return nil, err
			}
			return s.Linear(), nil
		},
	}
}

func TestAnswersAreExactInAnyUnits(t *testing.T) {
	seen := map[master.Status]int{}
	forEachPuzzle(t, false, *unitTrials, func(t *testing.T, p *puzzle, report func(string, error)) {
		m, meant := p.written()
		want := meant.solve()
		seen[want.status]++
		for name, solve := range solvers(p) {
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			s, err := solve(ctx, m)
			cancel()
			if err == nil {
				err = p.differs(s.Status, s.Objective, want, 1e-8, 1e-13)
			}
			if err == nil {
				err = passes(master.Verify(m, s))
			}
			if err == nil && s.Status == master.Optimal && math.Abs(s.Objective-s.Bound) > decomp.DefaultGap*max(1, math.Abs(s.Objective)) {
				err = fmt.Errorf("the optimum %v has the bound %v", s.Objective, s.Bound)
			}
			report(name, err)
		}
	})
	for _, status := range []master.Status{master.Optimal, master.Infeasible, master.Unbounded} {
		if seen[status] == 0 {
			t.Errorf("no model was %v", status)
		}
	}
}

// A transport model balances exactly, but no longer once its amounts are printed with twelve digits.
func TestTwelveDigitsStillBalance(t *testing.T) {
	for seed := range *unitTrials / 2 {
		g := dice{rand.New(rand.NewPCG(uint64(seed), 12))}
		sources, sinks, unit := 2+g.IntN(3), 2+g.IntN(4), powerOfTen(g.small(6))
		m, p := &master.Model{}, &puzzle{costUnit: whole(1)}
		for range sources + sinks {
			p.rows = append(p.rows, exactRow{span{whole(0), whole(0)}, slices.Repeat([]*big.Rat{whole(0)}, sources*sinks)})
			m.AddRow("", 0, 0)
		}
		for j := range sources * sinks {
			cost := 1 + g.IntN(9)
			amount := product(big.NewRat(1+g.Int64N(999), []int64{3, 7, 21}[g.IntN(3)]), over(unit, powerOfTen(j%sinks*(seed%3))))
			p.vars = append(p.vars, exactVar{span: span{lower: whole(0)}, cost: whole(cost)})
			p.shifts = append(p.shifts, whole(0))
			x := m.NonNegative("", float64(cost))
			for _, i := range []int{j / sinks, sources + j%sinks} {
				p.rows[i].coefs[j], p.rows[i].span = whole(1), p.rows[i].mapped(func(sum *big.Rat) *big.Rat { return plus(sum, amount) })
				m.Rows[i].Terms = append(m.Rows[i].Terms, x.Times(1))
			}
		}
		for i, row := range p.rows {
			printed, _ := strconv.ParseFloat(strconv.FormatFloat(nearest(row.lower), 'g', 12, 64), 64)
			m.Rows[i].Lower, m.Rows[i].Upper = printed, printed
			if i < sources {
				p.structure.Blocks = append(p.structure.Blocks, dw.Block{Rows: []master.Row{master.Row(i)}})
			}
		}
		want := nearest(p.solve().objective)
		for name, solve := range solvers(p) {
			s, err := solve(t.Context(), m)
			if err == nil {
				err = passes(master.Verify(m, s))
			}
			if err != nil || s.Status != master.Optimal || math.Abs(s.Objective-want) > 1e-8*want {
				t.Errorf("seed %d: %s: got %+v, %v, want %v", seed, name, s, err, want)
			}
		}
	}
}

// The methods of the lectures have no remedy for awkward numbers. They may give up, but must not be wrong.
func TestOtherMethodsAreNeverWrongInAnyUnits(t *testing.T) {
	forEachPuzzle(t, false, *unitTrials/10, func(t *testing.T, p *puzzle, report func(string, error)) {
		m, meant := p.written()
		want := meant.solve()
		check := func(name string) func(*master.Solution, error) {
			return func(s *master.Solution, err error) {
				if err == nil && s.Status != master.Limit {
					err = p.differs(s.Status, s.Objective, want, 1e-6+s.AllowedGap/nearest(p.costUnit), 1e-9)
				}
				report(name, err)
			}
		}
		check("revised")(textbook.Solve(t.Context(), m, nil))
		check("tableau")(textbook.Solve(t.Context(), m, &textbook.Settings{Exact: true, Dual: true}))
		check("potential")(interior.Solve(t.Context(), m, &interior.Settings{Method: interior.Potential, Threads: 1}))
	})
}

func TestIntegerAnswersAreExactInAnyUnits(t *testing.T) {
	forEachPuzzle(t, true, *unitTrials/4, func(t *testing.T, p *puzzle, report func(string, error)) {
		m, meant := p.written()
		want := meant.solve()
		check := func(status master.Status, objective float64, values []float64) error {
			err := p.differs(status, objective, want, 1e-8, 1e-13)
			if err != nil || status == master.Infeasible {
				return err
			}
			return passes(master.VerifyPoint(m, values))
		}
		ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
		defer cancel()
		direct, err := mip.Solve(ctx, m, nil)
		if err == nil {
			err = check(direct.Status, direct.Objective, direct.Values)
		}
		report("lp", err)
		decomposed, err := dw.Solve(ctx, m, &p.structure, &decomp.Settings{Threads: 1})
		if err == nil {
			err = check(decomposed.Status, decomposed.Objective, decomposed.Values)
		}
		report("dw", err)
	})
}

// The answer to a model that differs in one number is a plausible wrong answer. It may pass only if it is right.
func TestVerifyRefusesWrongAnswersInAnyUnits(t *testing.T) {
	g, refused := dice{rand.New(rand.NewPCG(1, 15))}, 0
	forEachPuzzle(t, false, *unitTrials, func(t *testing.T, p *puzzle, report func(string, error)) {
		m, meant := p.written()
		want := meant.solve()
		for range 6 {
			other := *p
			other.vars, other.rows = slices.Clone(p.vars), slices.Clone(p.rows)
			v, row, change := &other.vars[g.IntN(len(p.vars))], &other.rows[g.IntN(len(p.rows))], whole(5*g.small(2))
			switch g.IntN(4) {
			case 0:
				v.cost = product(v.cost, change)
			case 1:
				v.span = v.mapped(func(x *big.Rat) *big.Rat { return plus(x, change) })
			case 2:
				row.span = row.mapped(func(x *big.Rat) *big.Rat { return plus(x, change) })
			default:
				row.span = span{}
			}
			neighbour, _ := other.written()
			s, err := master.Solve(t.Context(), neighbour, nil)
			if err != nil {
				t.Fatal(err)
			}
			checked, err := master.Verify(m, s)
			if passes(checked, err) != nil {
				refused++
			} else if s.Status != master.Limit && checked.Unproved == "" {
				report("verify passed a wrong answer", p.differs(s.Status, s.Objective, want, 1e-6, 1e-9))
			}
		}
	})
	if refused == 0 {
		t.Error("no answer was refused")
	}
}
