package pricing

// Element is the index of an original variable (an arc, an item, a job on a machine), counted from 0.
type Element int32

// NoElement stands where there is no element, as on an arc that adds none to its path.
const NoElement Element = -1

// A Term is one element's part in a row.
type Term struct {
	Element Element
	Coef    float64
}

// Times makes a term of the element.
func (e Element) Times(coef float64) Term { return Term{e, coef} }

// Sum makes a term with coefficient one of each element.
func Sum(elements ...Element) []Term {
	terms := make([]Term, len(elements))
	for i, e := range elements {
		terms[i] = e.Times(1)
	}
	return terms
}

// A Column is a sparse vector over the elements: a path, a pattern, a route.
type Column struct {
	// Block says which of the oracle's blocks the column belongs to, counted from 0.
	Block int

	// Elements keep their order, and an element listed twice adds up.
	Elements []Element

	// Amounts holds how much of each of Elements the column has. Nil means one of each.
	Amounts []float64

	// Cost is the column's own cost, on top of the cost of its elements.
	Cost float64

	// Ray marks a direction in which the block is unbounded. Its use does not count towards the block's limits.
	Ray bool

	// Payload is the user's. It comes back in the solution, also across a network or from a checkpoint.
	Payload []byte
}

// Add appends an amount of an element.
func (c *Column) Add(e Element, amount float64) {
	if c.Amounts == nil && amount != 1 {
		c.Amounts = make([]float64, len(c.Elements), len(c.Elements)+1)
		for i := range c.Amounts {
			c.Amounts[i] = 1
		}
	}
	c.Elements = append(c.Elements, e)
	if c.Amounts != nil {
		c.Amounts = append(c.Amounts, amount)
	}
}

// At is the amount of Elements[i].
func (c *Column) At(i int) float64 {
	if c.Amounts == nil {
		return 1
	}
	return c.Amounts[i]
}

// Amount is how much of e the column holds. It takes time linear in the column's length.
func (c *Column) Amount(e Element) float64 {
	sum := 0.0
	for i, f := range c.Elements {
		if f == e {
			sum += c.At(i)
		}
	}
	return sum
}

// Dot is the sum of the column's amounts, each times its element's entry in values.
func (c *Column) Dot(values []float64) float64 {
	sum := 0.0
	if c.Amounts == nil {
		for _, e := range c.Elements {
			sum += values[e]
		}
		return sum
	}
	amounts := c.Amounts[:len(c.Elements)]
	for i, e := range c.Elements {
		sum += amounts[i] * values[e]
	}
	return sum
}

// AddTo adds weight times the column to values, which has an entry for each element.
func (c *Column) AddTo(values []float64, weight float64) {
	if c.Amounts == nil {
		for _, e := range c.Elements {
			values[e] += weight
		}
		return
	}
	for i, e := range c.Elements {
		values[e] += weight * c.Amounts[i]
	}
}

// A Use is a column and how many times a solution uses it.
type Use struct {
	// Subproblem is the index of the column's oracle in the problem.
	Subproblem int
	Column     Column
	Times      float64
}
