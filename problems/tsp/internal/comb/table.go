package comb

import "github.com/colgen/colgen/graphs"

// A Table gives the coefficients of one inequality at a time, each in constant time.
type Table struct {
	marks       []marks
	nodes       []graphs.Node // those whose marks are not zero
	coefficient func(p, q marks) int
}

// marks hold a node's part in an inequality, in a way that is up to the inequality.
type marks [2]uint64

// NewTable makes a table for inequalities among n nodes.
func NewTable(n int) *Table { return &Table{marks: make([]marks, n)} }

// Load replaces the inequality, and lists the nodes in its sets. An edge with no end there has the coefficient 0.
func (t *Table) Load(q Inequality) []graphs.Node {
	for _, v := range t.nodes {
		t.marks[v] = marks{}
	}
	t.nodes = t.nodes[:0]
	q.mark(t)
	return t.nodes
}

// set adds some bits to the marks of each node of a set.
func (t *Table) set(nodes []node, bits marks) {
	for _, v := range nodes {
		if !t.Has(v) {
			t.nodes = append(t.nodes, v)
		}
		t.marks[v][0] |= bits[0]
		t.marks[v][1] |= bits[1]
	}
}

// Has reports whether a node is in any of the sets.
func (t *Table) Has(v graphs.Node) bool { return t.marks[v] != marks{} }

// Coefficient is that of the edge between two nodes.
func (t *Table) Coefficient(u, v graphs.Node) int {
	if t.marks[u] == t.marks[v] {
		return 0
	}
	return t.coefficient(t.marks[u], t.marks[v])
}
