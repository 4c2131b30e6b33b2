package comb

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
)

// An inequality is stored as varints: its kind, and then its sets, each as its size and its nodes.
//
//	domino parity: the handle, the number of dominoes, their halves
//	local cut:     the number of parts, the parts, the limit, the weights below the diagonal by rows
const (
	dominoParityKind = iota
	localKind
)

// Marshal gives the bytes that identify an inequality.
func Marshal(q Inequality) []byte {
	var data []byte
	for _, number := range q.encode(nil) {
		data = binary.AppendUvarint(data, uint64(number))
	}
	return data
}

func (q DominoParity) encode(numbers []int) []int {
	numbers = appendSet(append(numbers, dominoParityKind), q.Handle)
	numbers = append(numbers, len(q.Dominoes))
	for _, d := range q.Dominoes {
		numbers = appendSet(appendSet(numbers, d[0]), d[1])
	}
	return numbers
}

func (l *local) encode(numbers []int) []int {
	numbers = append(numbers, localKind, len(l.parts))
	for _, part := range l.parts {
		numbers = appendSet(numbers, part)
	}
	numbers = append(numbers, l.limit)
	for v, row := range l.weights {
		numbers = append(numbers, row[:v]...)
	}
	return numbers
}

func appendSet(numbers []int, set []node) []int {
	numbers = append(numbers, len(set))
	for _, v := range set {
		numbers = append(numbers, int(v))
	}
	return numbers
}

// Unmarshal reads an inequality among n nodes. It checks the form, and not that tours satisfy it.
func Unmarshal(data []byte, n int) (Inequality, error) {
	d := decoder{data: data, nodes: n}
	var q Inequality
	if d.number(localKind) == localKind {
		q = d.local()
	} else {
		q = d.dominoParity()
	}
	if d.failed || len(d.data) > 0 {
		return nil, errors.New("the data is not a row of this instance's tours")
	}
	return q, nil
}

type decoder struct {
	data   []byte
	nodes  int
	failed bool
}

// number reads a number from 0 to most, or fails and gives 0.
func (d *decoder) number(most int) int {
	number, length := binary.Uvarint(d.data)
	if length <= 0 || number > uint64(most) {
		d.failed = true
		return 0
	}
	d.data = d.data[length:]
	return int(number)
}

func (d *decoder) set() []node {
	set := make([]node, d.number(min(d.nodes-1, len(d.data))))
	for i := range set {
		set[i] = node(d.number(d.nodes - 1))
	}
	return set
}

func (d *decoder) dominoParity() DominoParity {
	q := DominoParity{Handle: d.set()}
	for range d.number(MaxDominoes) {
		q.Dominoes = append(q.Dominoes, Domino{d.set(), d.set()})
	}
	return q
}

func (d *decoder) local() *local {
	parts := make([][]node, d.number(maxChunk))
	for v := range parts {
		parts[v] = d.set()
	}
	all := slices.Sorted(slices.Values(slices.Concat(parts...)))
	d.failed = d.failed || len(slices.Compact(all)) < len(all)
	limit := d.number(math.MaxInt16)
	var chords []chord
	for v := range parts {
		for u := range v {
			chords = append(chords, chord{u: u, v: v, weight: float64(d.number(limit))})
		}
	}
	return newLocal(parts, chords, limit)
}
