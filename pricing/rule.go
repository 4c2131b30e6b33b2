package pricing

import "encoding"

// A Rule gives the coefficients of a row that is not linear in the elements: a subset-row cut, or a subtour row
// over edges too many to list. Its binary form identifies it, and carries it to workers and into checkpoints.
type Rule interface {
	// Coefficients calls set once for each column of the batch whose coefficient is not zero, in any order.
	Coefficients(b *Batch, set func(column int, coef float64))

	encoding.BinaryMarshaler
}

// A PricedRule adds Price times the rule's coefficient to the price of every column.
type PricedRule struct {
	Rule  Rule
	Price float64
}

// A RuleOracle takes Query.Rules into account. A problem may have rules only if all its oracles do.
type RuleOracle interface {
	Oracle

	// UnmarshalRule restores a rule from its binary form.
	UnmarshalRule(data []byte) (Rule, error)
}

// A Batch is a list of columns with an index by element, so that a rule need only look at the columns it touches.
// It is not safe for concurrent use.
type Batch struct {
	Columns []*Column

	start, users []int32
}

// NewBatch makes a batch of the columns, which must not change while it is in use.
func NewBatch(columns []*Column) *Batch { return &Batch{Columns: columns} }

// Using lists the positions of the columns that hold e, in order, once for each time that they list it.
// The first call builds the index, in time linear in the size of the batch.
func (b *Batch) Using(e Element) []int32 {
	if b.start == nil {
		b.index()
	}
	if int(e)+2 >= len(b.start) {
		return nil
	}
	return b.users[b.start[e]:b.start[e+1]]
}

func (b *Batch) index() {
	last := Element(-1)
	for _, c := range b.Columns {
		for _, e := range c.Elements {
			last = max(last, e)
		}
	}
	// Counts stand two places on, so that filling moves each start into its own place.
	b.start = make([]int32, last+3)
	for _, c := range b.Columns {
		for _, e := range c.Elements {
			b.start[e+2]++
		}
	}
	for i := 1; i < len(b.start); i++ {
		b.start[i] += b.start[i-1]
	}
	b.users = make([]int32, b.start[last+2])
	for i, c := range b.Columns {
		for _, e := range c.Elements {
			b.users[b.start[e+1]] = int32(i)
			b.start[e+1]++
		}
	}
}
