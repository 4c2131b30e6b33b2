package pool

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/colgen/colgen/cutting"
	"github.com/colgen/colgen/internal/digest"
	"github.com/colgen/colgen/pricing"
)

// A Kind says where a row comes from. Checkpoints store the values.
type Kind int8

// The kinds of row.
const (
	Linking     Kind = iota // one of the problem's
	RequiredCut             // from a separator
	OptionalCut             // from a strengthener
	Branching               // a sum that has no bounds until a decision gives it some
	Convexity               // counts each use of a block's points as 1
)

// A Row is a row of some master. It never changes.
type Row struct {
	Kind  Kind
	Lazy  bool // a Linking row that may stay out of the master
	Index int  // of a Linking row, in the problem

	Terms        []pricing.Term
	Rule         pricing.Rule
	Lower, Upper float64
	Cost         ConvexCost // if set, for a Linking row with no bounds: what its sum adds to the objective
	Block        *Block     // if set, the only block whose columns count

	// Uses says that a Branching row counts each use of a point of the Group's blocks as 1, and has nothing else.
	Uses  bool
	Group int

	encodedRule []byte
}

// IsCut reports whether the row came from a separator or a strengthener.
func (r *Row) IsCut() bool { return r.Kind == RequiredCut || r.Kind == OptionalCut }

// Cut is the row as the user knows it.
func (r *Row) Cut() cutting.Cut {
	return cutting.Cut{Terms: r.Terms, Rule: r.Rule, Lower: r.Lower, Upper: r.Upper}
}

// CheckCut says what is wrong with a cut or a sum to branch on. Its error reads on from the name of the row.
func (p *Pool) CheckCut(c cutting.Cut) error {
	err := p.Problem.CheckRow(c.Terms, c.Lower, c.Upper)
	switch {
	case err != nil:
		return err
	case c.Lower > c.Upper:
		return fmt.Errorf("has Lower %g above Upper %g; cutting.AtLeast and cutting.AtMost make cuts with one bound", c.Lower, c.Upper)
	case c.Rule != nil && !p.AllRules:
		return errors.New("has a Rule, which needs every oracle to be a pricing.RuleOracle")
	}
	return nil
}

// A Sum is a quantity to branch on: terms and a rule, over all columns or over those of one block.
type Sum struct {
	Terms       []pricing.Term
	Rule        pricing.Rule
	EncodedRule []byte
	Block       *Block

	Uses  bool // it is instead the total use of the Group
	Group int
}

// Key identifies the sum, also in checkpoints.
func (s *Sum) Key() digest.Hash {
	position := -1
	if s.Block != nil {
		position = int(s.Block.Position)
	}
	key := digest.Start.Int(position).Bytes(s.EncodedRule)
	if s.Uses {
		key = key.Int(s.Group)
	}
	for _, t := range s.Terms {
		key = key.Int(int(t.Element)).Float(t.Coef)
	}
	return key
}

// RowOf is the Branching row for a sum. All the nodes that branch on the sum share it.
func (p *Pool) RowOf(s *Sum) *Row {
	key := s.Key()
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, r := range p.sums[key] {
		if r.Block == s.Block && r.Uses == s.Uses && r.Group == s.Group && slices.Equal(r.Terms, s.Terms) && bytes.Equal(r.encodedRule, s.EncodedRule) {
			return r
		}
	}
	r := &Row{Kind: Branching, Terms: s.Terms, Rule: s.Rule, Lower: -inf, Upper: inf, Block: s.Block, Uses: s.Uses, Group: s.Group, encodedRule: s.EncodedRule}
	p.sums[key] = append(p.sums[key], r)
	return r
}
