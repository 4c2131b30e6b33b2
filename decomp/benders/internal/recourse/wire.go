package recourse

import (
	"encoding/binary"
	"errors"
	"iter"
	"math"

	"github.com/colgen/colgen/master"
	"github.com/colgen/colgen/pricing"
)

// A query travels as prices: the point, and then the four fields of the Request.
const requestFields = 4

func encodeQuery(x []float64, r Request) []float64 {
	flag := func(set bool) float64 {
		if set {
			return 1
		}
		return 0
	}
	return append(x[:len(x):len(x)], float64(r.Work), flag(r.Costs), flag(r.Values), flag(r.Duals))
}

func decodeQuery(q pricing.Query) *Query {
	n := len(q.Prices) - requestFields
	r := q.Prices[n:]
	return &Query{X: q.Prices[:n], Request: Request{Work: int64(r[0]), Costs: r[1] != 0, Values: r[2] != 0, Duals: r[3] != 0}}
}

// A group travels as a column: its cut is the amounts and the cost, and a feasibility cut is a ray. The payload is its
// cost and then its details. Its bound is the block's, and -Inf if it is unbounded.
func encodeGroup(result *pricing.Result, block int, g Group) {
	n := len(g.Cut.Slope)
	c := pricing.Column{Block: block, Cost: g.Cut.Constant, Ray: g.Infeasible, Elements: make([]pricing.Element, n), Amounts: make([]float64, n)}
	for i, t := range g.Cut.Slope {
		c.Elements[i], c.Amounts[i] = pricing.Element(t.Var), t.Coef
	}
	c.Payload = append(appendFloat(make([]byte, 0, 8+len(g.Details)), g.Cost), g.Details...)
	if g.Unbounded {
		g.Bound = math.Inf(-1)
	}
	result.Columns, result.Bounds = append(result.Columns, c), append(result.Bounds, g.Bound)
}

var errMalformed = errors.New("the answer of a batch of subproblems is malformed")

func decodeGroup(result pricing.Result, block, vars int) (Group, error) {
	if block >= len(result.Columns) || block >= len(result.Bounds) || len(result.Columns[block].Payload) < 8 {
		return Group{}, errMalformed
	}
	c, bound := &result.Columns[block], result.Bounds[block]
	g := Group{Infeasible: c.Ray, Unbounded: math.IsInf(bound, -1), Bound: bound, Details: c.Payload[8:]}
	g.Cost = math.Float64frombits(binary.LittleEndian.Uint64(c.Payload))
	g.Cut = Affine{Constant: c.Cost, Slope: make([]master.Term, len(c.Elements))}
	for i, e := range c.Elements {
		if int(e) >= vars {
			return Group{}, errMalformed
		}
		g.Cut.Slope[i] = master.Var(e).Times(c.At(i))
	}
	return g, nil
}

// Details holds a Detail for each of some subproblems, packed. Two of them join by appending.
type Details []byte

// A Detail is what a Request asked of one subproblem. The vectors are sparse, by the subproblem's variables and rows.
type Detail struct {
	Subproblem int
	Cost       float64
	Values     []master.Term
	Duals      []master.Term // weighted as they are in the cut
}

func (d Details) add(index int, o *Outcome, dualWeight float64, want Request) Details {
	if !want.Costs && !want.Values && !want.Duals {
		return d
	}
	d = appendFloat(binary.AppendUvarint(d, uint64(index)), o.Cost)
	if want.Values {
		d = appendNonzeros(d, o.Values, 1)
	}
	d = append(d, 0)
	if want.Duals {
		d = appendNonzeros(d, o.Duals, dualWeight)
	}
	return append(d, 0)
}

// appendNonzeros writes each entry's index plus 1, and its value. A 0 ends the vector.
func appendNonzeros(data []byte, vector []float64, weight float64) []byte {
	for i, value := range vector {
		if value != 0 {
			data = appendFloat(binary.AppendUvarint(data, uint64(i+1)), weight*value)
		}
	}
	return data
}

func appendFloat(data []byte, x float64) []byte {
	return binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
}

// All yields the details in order. The vectors of each are valid until the next.
func (d Details) All() iter.Seq[Detail] {
	return func(yield func(Detail) bool) {
		var detail Detail
		for rest := d; len(rest) > 0; {
			detail.Subproblem, detail.Cost = rest.takeInt(), rest.takeFloat()
			detail.Values, detail.Duals = rest.takeNonzeros(detail.Values[:0]), rest.takeNonzeros(detail.Duals[:0])
			if !yield(detail) {
				return
			}
		}
	}
}

func (d *Details) takeInt() int {
	x, n := binary.Uvarint(*d)
	*d = (*d)[n:]
	return int(x)
}

func (d *Details) takeFloat() float64 {
	x := math.Float64frombits(binary.LittleEndian.Uint64(*d))
	*d = (*d)[8:]
	return x
}

func (d *Details) takeNonzeros(terms []master.Term) []master.Term {
	for i := d.takeInt(); i > 0; i = d.takeInt() {
		terms = append(terms, master.Var(i-1).Times(d.takeFloat()))
	}
	return terms
}
