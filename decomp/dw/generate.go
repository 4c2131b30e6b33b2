package dw

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/colgen/colgen/master"
)

// A Recipe describes a random model.
type Recipe struct {
	Seed        uint64
	Blocks      int
	Rows, Vars  int // in each block
	LinkingRows int
}

const (
	// resourcesUsed and sharedUsed are how many rows of its plant, and how many linking rows, a product draws on.
	resourcesUsed, sharedUsed = 8, 1

	// scarcity is the supply of a shared resource, as a share of what a feasible plan at random levels would use.
	scarcity = 0.8

	maxGenerated = 10_000_000
)

// Generate makes a random production plan, and its structure. Each block is a plant that makes products from its own
// resources, and each linking row is a scarce resource that the plants share. A variable has nine nonzeros, where
// there are that many rows. The model is feasible and bounded. It minimises the negative of the profit, since some
// solvers pass over the sense in an MPS file.
func Generate(r Recipe) (*master.Model, *Structure, error) {
	if min(r.Blocks, r.Rows, r.Vars) < 1 || r.LinkingRows < 0 {
		return nil, nil, fmt.Errorf("a model needs at least one block, with a row and a variable, and no negative size")
	}
	if float64(r.Blocks)*float64(max(r.Rows, r.Vars))+float64(r.LinkingRows) > maxGenerated {
		return nil, nil, fmt.Errorf("a generated model has at most %d rows and as many variables", maxGenerated)
	}
	rng := rand.New(rand.NewPCG(r.Seed, 0))
	m, s := &master.Model{Name: "plants"}, &Structure{}
	shared := addResources(m, "shared", r.LinkingRows)
	for k := range r.Blocks {
		own := addResources(m, fmt.Sprintf("resource%d_", k+1), r.Rows)
		s.Blocks = append(s.Blocks, Block{Rows: append([]master.Row(nil), own...)})
		for j := range r.Vars {
			v := m.AddVar(fmt.Sprintf("make%d_%d", k+1, j+1), -float64(10+rng.IntN(90)), 0, float64(5+rng.IntN(20)))
			level := rng.Float64() * m.Vars[v].Upper / 2
			draw(rng, m, own, resourcesUsed, v, level)
			draw(rng, m, shared, sharedUsed, v, scarcity*level)
		}
	}
	for i := range m.Rows {
		m.Rows[i].Upper = math.Ceil(m.Rows[i].Upper)
	}
	return m, s, nil
}

func addResources(m *master.Model, prefix string, n int) []master.Row {
	rows := make([]master.Row, n)
	for i := range rows {
		rows[i] = m.AddRow(fmt.Sprint(prefix, i+1), math.Inf(-1), 0)
	}
	return rows
}

// draw makes v use n of the rows, which it shuffles, and supplies enough of each for the level.
func draw(rng *rand.Rand, m *master.Model, rows []master.Row, n int, v master.Var, level float64) {
	for at := range min(n, len(rows)) {
		pick := at + rng.IntN(len(rows)-at)
		rows[at], rows[pick] = rows[pick], rows[at]
		row, coef := &m.Rows[rows[at]], float64(1+rng.IntN(9))
		row.Terms = append(row.Terms, master.Term{Var: v, Coef: coef})
		row.Upper += coef * level
	}
}
