package dw

import (
	"fmt"
	"slices"

	"github.com/colgen/colgen/master"
)

// A Structure divides a model into blocks. The rows in no block stay in the master, where they link the blocks.
// The zero value, like nil, has no blocks.
type Structure struct {
	Blocks []Block
}

// A Block is a set of rows, with the variables that they use.
type Block struct {
	Rows []master.Row

	// Vars may list further variables, which would otherwise stay in the master.
	Vars []master.Var
}

// The places in a Layout that are not blocks.
const (
	InMaster = -1 // a row or variable in no block
	Shared   = -2 // a variable in several blocks: it stays in the master, and each of them gets a copy
)

// A Layout gives the place of each row and variable: the index of its block, InMaster or Shared.
type Layout struct {
	Rows, Vars []int
}

// Layout places the rows and variables of m. It fails if the model is not valid or the structure does not fit it.
func (s *Structure) Layout(m *master.Model) (*Layout, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	l := &Layout{Rows: slices.Repeat([]int{InMaster}, len(m.Rows)), Vars: slices.Repeat([]int{InMaster}, len(m.Vars))}
	for k, b := range s.blocks() {
		for _, i := range b.Rows {
			if i < 0 || int(i) >= len(m.Rows) {
				return nil, fmt.Errorf("block %d lists row %d, but the model has %d", k+1, i, len(m.Rows))
			}
			if l.Rows[i] != InMaster {
				return nil, fmt.Errorf("block %d lists row %q, which is in block %d already", k+1, m.RowName(i), l.Rows[i]+1)
			}
			l.Rows[i] = k
		}
		for _, j := range b.Vars {
			if j < 0 || int(j) >= len(m.Vars) {
				return nil, fmt.Errorf("block %d lists variable %d, but the model has %d", k+1, j, len(m.Vars))
			}
		}
		b.visit(m, func(j master.Var) {
			if l.Vars[j] == InMaster {
				l.Vars[j] = k
			} else if l.Vars[j] != k {
				l.Vars[j] = Shared
			}
		})
	}
	return l, nil
}

func (s *Structure) blocks() []Block {
	if s == nil {
		return nil
	}
	return s.Blocks
}

// visit calls do for each mention of a variable in the block.
func (b Block) visit(m *master.Model, do func(master.Var)) {
	for _, i := range b.Rows {
		for _, t := range m.Rows[i].Terms {
			if t.Coef != 0 {
				do(t.Var)
			}
		}
	}
	for _, j := range b.Vars {
		do(j)
	}
}
