// Colouring colours the vertices of a graph with the fewest colours, so that the ends of every edge differ. A column
// is an independent set, which gets one colour. All colours are alike, so there is one block, and the oracle obeys
// Ryan-Foster pairs. See Mehrotra and Trick, "A column generation approach for graph coloring" (1996).
//
// The file is in DIMACS form: a line "p edge N M", and a line "e U V" for each edge.
package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/docs/examples/internal/example"
	"github.com/colgen/colgen/master"
)

const maxVertices = 5000

func main() { example.Main(read) }

// A graph says of each two vertices whether they are adjacent.
type graph [][]bool

func read(r io.Reader) (g graph, _ error) {
	lines := bufio.NewScanner(r)
	for number := 1; lines.Scan(); number++ {
		var (
			kind string
			u, v int
		)
		switch line := lines.Text(); {
		case strings.HasPrefix(line, "p"):
			if _, err := fmt.Sscanf(line, "p %s %d", &kind, &u); err != nil || u < 1 || u > maxVertices || g != nil {
				return nil, fmt.Errorf("line %d: want one line that gives 1 to %d vertices", number, maxVertices)
			}
			for range u {
				g = append(g, make([]bool, u))
			}
		case strings.HasPrefix(line, "e"):
			if _, err := fmt.Sscanf(line, "e %d %d", &u, &v); err != nil || min(u, v) < 1 || max(u, v) > len(g) || u == v {
				return nil, fmt.Errorf("line %d: want two different vertices from 1 to %d", number, len(g))
			}
			g[u-1][v-1], g[v-1][u-1] = true, true
		}
	}
	if g == nil && lines.Err() == nil {
		return nil, errors.New(`there is no line "p edge N M"`)
	}
	return g, lines.Err()
}

// Problem has an element for each vertex, with the same index. A vertex may be in several sets, since the block is
// Hereditary: it can be left out of all but one.
func (g graph) Problem() *decomp.Problem {
	p := decomp.Problem{ObjectiveStep: 1}
	for range g {
		p.AtLeast(1, p.AddInteger(0).Times(1))
	}
	p.AddSubproblem(independentSets{g}, decomp.Block{Max: float64(len(g)), Step: 1, Hereditary: true})
	return &p
}

// Compact assigns vertices to colours, of which it offers as many as colouring the vertices in their order takes.
func (g graph) Compact() *master.Model {
	var m master.Model
	coloured := make([][]master.Term, len(g))
	for colour := range g.firstFit() {
		used := example.Binary(&m, 1)
		if colour > 0 {
			m.AddRow("", math.Inf(-1), 0, used.Times(1), (used - master.Var(len(g)) - 1).Times(-1))
		}
		has := make([]master.Var, len(g))
		for v := range g {
			has[v] = example.Binary(&m, 0)
			coloured[v] = append(coloured[v], has[v].Times(1))
			m.AddRow("", math.Inf(-1), 0, has[v].Times(1), used.Times(-1))
			for u := range v {
				if g[u][v] {
					m.AddRow("", math.Inf(-1), 0, has[u].Times(1), has[v].Times(1), used.Times(-1))
				}
			}
		}
	}
	for _, terms := range coloured {
		m.AddRow("", 1, 1, terms...)
	}
	return &m
}

func (g graph) firstFit() (colours int) {
	colour := make([]int, len(g))
	for v := range g {
		taken := make([]bool, len(g))
		for u := range v {
			taken[colour[u]] = taken[colour[u]] || g[u][v]
		}
		for taken[colour[v]] {
			colour[v]++
		}
		colours = max(colours, colour[v]+1)
	}
	return colours
}
