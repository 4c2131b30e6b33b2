package textbook

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/colgen/colgen/master"
)

// StandardForm restates the relaxation of a model as
//
//	minimise c·x  subject to  A x = b,  x ≥ 0,
//
// and says in words what each step did. The optimum is the model's, negated if the model maximises.
func StandardForm(m *master.Model) (standard *master.Model, steps []string, err error) {
	c, err := convert(m, master.Minimize)
	if err != nil {
		return nil, nil, err
	}
	for i := range c.model.Rows {
		c.addSlack(&c.model.Rows[i])
	}
	return c.model, c.steps, nil
}

// CanonicalForm restates the relaxation of a model as
//
//	maximise c·x  subject to  A x ≤ b,  x ≥ 0,
//
// and says in words what each step did. The optimum is the model's, negated if the model minimises.
func CanonicalForm(m *master.Model) (canonical *master.Model, steps []string, err error) {
	c, err := convert(m, master.Maximize)
	if err != nil {
		return nil, nil, err
	}
	rows := c.model.Rows
	c.model.Rows = nil
	for _, row := range rows {
		if row.Lower == row.Upper {
			c.split(row)
		} else {
			c.model.Rows = append(c.model.Rows, row)
		}
	}
	for i := range c.model.Rows {
		c.turn(&c.model.Rows[i])
	}
	return c.model, c.steps, nil
}

// A conversion is a model on its way to one of the forms.
type conversion struct {
	model *master.Model
	steps []string
	names map[string]bool // of variables and rows
}

// A substitution replaces a variable by a constant plus some terms.
type substitution struct {
	constant float64
	terms    []master.Term
}

// convert takes the steps that both forms share. It leaves variables that are not negative and have no other bound,
// and rows that are equations or have one side.
func convert(m *master.Model, sense master.Sense) (*conversion, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	m = m.OpenBounds()
	c := &conversion{model: &master.Model{Name: m.Name, Sense: sense}, names: map[string]bool{}}
	for j := range m.Vars {
		m.Vars[j].Name = m.VarName(master.Var(j))
		c.names[m.Vars[j].Name] = true
	}
	for i := range m.Rows {
		m.Rows[i].Name = m.RowName(master.Row(i))
		c.names[m.Rows[i].Name] = true
	}
	sign := m.Sense.Sign() * sense.Sign()
	if sign < 0 {
		c.notef("the objective is negated, which turns its sense")
	}
	substitutions, costs := make([]substitution, len(m.Vars)), make([]master.Term, len(m.Vars))
	for j, v := range m.Vars {
		substitutions[j], costs[j] = c.substitute(v), master.Var(j).Times(sign*v.Cost)
		if !math.IsInf(v.Upper-v.Lower, 0) {
			name := c.freshName(v.Name + "_max")
			c.notef("the upper bound of %s becomes the row %s", v.Name, name)
			m.AtMost(name, v.Upper, master.Var(j).Times(1))
		}
	}
	costs, constant := expand(costs, substitutions)
	for _, t := range costs {
		c.model.Vars[t.Var].Cost = t.Coef + 0
	}
	c.model.Offset = -less(-sign*m.Offset, constant) + 0
	for _, row := range m.Rows {
		row.Terms, constant = expand(row.Terms, substitutions)
		row.Lower, row.Upper = less(row.Lower, constant), less(row.Upper, constant)
		c.addRow(row)
	}
	return c, nil
}

func (c *conversion) notef(format string, args ...any) {
	c.steps = append(c.steps, fmt.Sprintf(format, args...))
}

// freshName returns a name like the wanted one that nothing has yet.
func (c *conversion) freshName(wanted string) string {
	name := wanted
	for k := 2; c.names[name]; k++ {
		name = wanted + strconv.Itoa(k)
	}
	c.names[name] = true
	return name
}

// substitute adds the variables, none of them negative, that stand for v.
func (c *conversion) substitute(v master.Variable) substitution {
	add := func(suffix string, coef float64) (master.Term, string) {
		name := c.freshName(v.Name + suffix)
		return c.model.NonNegative(name, 0).Times(coef), name
	}
	switch {
	case v.Lower == 0:
		return substitution{0, master.Sum(c.model.NonNegative(v.Name, 0))}
	case !math.IsInf(v.Lower, 0):
		above, name := add("_above", 1)
		c.notef("%s is at least %v, so %s = %v + %s", v.Name, v.Lower, v.Name, v.Lower, name)
		return substitution{v.Lower, []master.Term{above}}
	case !math.IsInf(v.Upper, 0):
		below, name := add("_below", -1)
		c.notef("%s is at most %v, so %s = %v - %s", v.Name, v.Upper, v.Name, v.Upper, name)
		return substitution{v.Upper, []master.Term{below}}
	}
	plus, plusName := add("_plus", 1)
	minus, minusName := add("_minus", -1)
	c.notef("%s is free, so %s = %s - %s", v.Name, v.Name, plusName, minusName)
	return substitution{0, []master.Term{plus, minus}}
}

// expand applies the substitutions to a sum. The constant is exact, so that decimals stay decimals.
func expand(sum []master.Term, substitutions []substitution) (terms []master.Term, constant *big.Rat) {
	constant = new(big.Rat)
	for _, t := range sum {
		s := substitutions[t.Var]
		if s.constant != 0 {
			constant.Add(constant, new(big.Rat).Mul(decimal(t.Coef), decimal(s.constant)))
		}
		for _, part := range s.terms {
			terms = append(terms, part.Var.Times(part.Coef*t.Coef))
		}
	}
	return terms, constant
}

// less is a bound less a constant.
func less(bound float64, constant *big.Rat) float64 {
	if math.IsInf(bound, 0) {
		return bound
	}
	difference, _ := new(big.Rat).Sub(decimal(bound), constant).Float64()
	return difference
}

func (c *conversion) addRow(row master.Constraint) {
	switch noLower, noUpper := math.IsInf(row.Lower, 0), math.IsInf(row.Upper, 0); {
	case noLower && noUpper:
		c.notef("%s has no bound, and is left out", row.Name)
	case noLower || noUpper || row.Lower == row.Upper:
		c.model.Rows = append(c.model.Rows, row)
	default:
		c.split(row)
	}
}

// split adds one row for each side of a row.
func (c *conversion) split(row master.Constraint) {
	lower, upper := c.freshName(row.Name+"_lo"), c.freshName(row.Name+"_hi")
	c.notef("%s has two sides, which become the rows %s and %s", row.Name, lower, upper)
	c.model.AtLeast(lower, row.Lower, slices.Clone(row.Terms)...)
	c.model.AtMost(upper, row.Upper, row.Terms...)
}

// addSlack makes an inequality an equation.
func (c *conversion) addSlack(row *master.Constraint) {
	if row.Lower == row.Upper {
		return
	}
	name := c.freshName("s_" + row.Name)
	slack := c.model.NonNegative(name, 0)
	if math.IsInf(row.Lower, 0) {
		c.notef("%s becomes an equation by adding the slack %s", row.Name, name)
		row.Lower, row.Terms = row.Upper, append(row.Terms, slack.Times(1))
		return
	}
	c.notef("%s becomes an equation by subtracting the surplus %s", row.Name, name)
	row.Upper, row.Terms = row.Lower, append(row.Terms, slack.Times(-1))
}

// turn makes a row with a lower side one with an upper side.
func (c *conversion) turn(row *master.Constraint) {
	if math.IsInf(row.Lower, 0) {
		return
	}
	c.notef("%s is multiplied by -1", row.Name)
	row.Lower, row.Upper = math.Inf(-1), 0-row.Lower
	for k := range row.Terms {
		row.Terms[k].Coef *= -1
	}
}
