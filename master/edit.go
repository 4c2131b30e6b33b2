package master

import (
	"fmt"

	"github.com/colgen/colgen/internal/num"
	"github.com/colgen/colgen/master/internal/sparse"
)

// An Entry is a column's part in one row.
type Entry struct {
	Row  Row
	Coef float64
}

// A Column is a variable with its entries. Entries in the same row add up.
type Column struct {
	Cost, Lower, Upper float64
	Entries            []Entry
}

// AddColumns appends copies of the columns, as nonbasic variables.
func (s *Solver) AddColumns(columns []Column) error {
	size := 0
	for k := range columns {
		if err := s.checkColumn(&columns[k]); err != nil {
			return fmt.Errorf("new column %d: %w", k, err)
		}
		size += 1 + len(columns[k].Entries)
	}
	if err := s.checkRoom(size); err != nil || size == 0 {
		return err
	}
	p, first := s.problem, s.problem.Cols.Len()
	p.Widen(first, len(columns))
	for k, c := range columns {
		s.vector = s.vector[:0]
		for _, e := range c.Entries {
			s.vector = append(s.vector, sparse.Entry{Index: int32(e.Row), Value: e.Coef})
		}
		p.AddColumn(s.vector)
		p.SetCost(first+k, s.presenter.sign*c.Cost)
		p.SetBounds(first+k, c.Lower, c.Upper)
	}
	s.engine.ColumnsAdded(len(columns))
	return nil
}

// AddRows appends copies of the rows, as basic ones.
func (s *Solver) AddRows(rows []Constraint) error {
	size := 0
	for k := range rows {
		if err := s.checkConstraint(&rows[k]); err != nil {
			return fmt.Errorf("new row %d: %w", k, err)
		}
		size += 1 + len(rows[k].Terms)
	}
	if err := s.checkRoom(size); err != nil || size == 0 {
		return err
	}
	p, first := s.problem, len(s.problem.Cost)
	p.Widen(first, len(rows))
	for k, r := range rows {
		s.vector = appendTerms(s.vector[:0], r.Terms)
		p.AddRow(s.vector)
		p.SetBounds(first+k, r.Lower, r.Upper)
	}
	s.engine.RowsAdded(len(rows))
	return nil
}

// DeleteColumns removes variables, given in any order. The rest keep their order and their place in the basis.
func (s *Solver) DeleteColumns(vars []Var) error {
	s.doomed = s.doomed[:0]
	for _, v := range vars {
		if err := s.checkVar(v); err != nil {
			return err
		}
		s.doomed = append(s.doomed, int32(v))
	}
	s.deleteDoomed()
	return nil
}

// DeleteRows removes rows, given in any order. The rest keep their order. For each row that is not basic, one variable
// leaves the basis.
func (s *Solver) DeleteRows(rows []Row) error {
	s.doomed = s.doomed[:0]
	for _, r := range rows {
		if err := s.checkRow(r); err != nil {
			return err
		}
		s.doomed = append(s.doomed, int32(s.logical(r)))
	}
	s.deleteDoomed()
	return nil
}

func (s *Solver) deleteDoomed() {
	if len(s.doomed) > 0 {
		s.engine.Delete(s.doomed)
	}
}

// SetBounds changes the bounds of a variable.
func (s *Solver) SetBounds(v Var, lower, upper float64) error {
	if err := s.checkVar(v); err != nil {
		return err
	}
	return s.setBounds(int(v), lower, upper)
}

// SetRowBounds changes the bounds of a row.
func (s *Solver) SetRowBounds(r Row, lower, upper float64) error {
	if err := s.checkRow(r); err != nil {
		return err
	}
	return s.setBounds(s.logical(r), lower, upper)
}

func (s *Solver) setBounds(j int, lower, upper float64) error {
	if err := checkBounds(lower, upper); err != nil {
		return err
	}
	s.problem.SetBounds(j, lower, upper)
	s.engine.BoundsChanged()
	return nil
}

// SetCost changes the cost of a variable.
func (s *Solver) SetCost(v Var, cost float64) error {
	if err := s.checkVar(v); err != nil {
		return err
	}
	if !num.Finite(cost) {
		return fmt.Errorf("the cost of variable %d is %v", v, cost)
	}
	s.problem.SetCost(int(v), s.presenter.sign*cost)
	s.engine.CostsChanged()
	return nil
}

func (s *Solver) checkVar(v Var) error {
	if vars, _ := s.Size(); v < 0 || int(v) >= vars {
		return fmt.Errorf("there is no variable %d: the model has %d", v, vars)
	}
	return nil
}

func (s *Solver) checkRow(r Row) error {
	if _, rows := s.Size(); r < 0 || int(r) >= rows {
		return fmt.Errorf("there is no row %d: the model has %d", r, rows)
	}
	return nil
}

func (s *Solver) checkRoom(size int) error {
	if len(s.problem.Cost)+s.problem.Entries+size > maxSize {
		return errTooLarge
	}
	return nil
}

func checkBounds(lower, upper float64) error {
	if !num.ValidBounds(lower, upper) {
		return fmt.Errorf("the bounds are %v and %v", lower, upper)
	}
	return nil
}

func (s *Solver) checkColumn(c *Column) error {
	if !num.Finite(c.Cost) {
		return fmt.Errorf("the cost is %v", c.Cost)
	}
	_, rows := s.Size()
	for _, e := range c.Entries {
		if e.Row < 0 || int(e.Row) >= rows {
			return s.checkRow(e.Row)
		}
		if !num.Finite(e.Coef) {
			return fmt.Errorf("the coefficient in row %d is %v", e.Row, e.Coef)
		}
	}
	return checkBounds(c.Lower, c.Upper)
}

func (s *Solver) checkConstraint(r *Constraint) error {
	vars, _ := s.Size()
	for _, t := range r.Terms {
		if t.Var < 0 || int(t.Var) >= vars {
			return s.checkVar(t.Var)
		}
		if !num.Finite(t.Coef) {
			return fmt.Errorf("the coefficient of variable %d is %v", t.Var, t.Coef)
		}
	}
	return checkBounds(r.Lower, r.Upper)
}
