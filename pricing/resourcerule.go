package pricing

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/colgen/colgen/internal/pathcode"
)

// A SubsetRow is the Rule that counts every second visit of a path to a set of nodes. If no node may be visited by
// two paths, the counts add up to at most half the set's size, rounded down (Jepsen and others, 2008).
// It applies to the columns of ResourcePaths, and does not count their first and last nodes.
type SubsetRow struct {
	nodes  []int32    // in order
	memory [][2]int32 // in order, each with its lower node first
	last   int32      // the highest node in either

	numbering pathcode.Numbering // of the graphs whose paths it counts
}

// NewSubsetRow makes the rule for a set of nodes. If memory is not nil, the count starts again after every step whose
// two nodes, in either order, are not a pair in it. The row is then weaker, and far easier to price
// (Pecin and others, 2017).
func NewSubsetRow(nodes []int, memory [][2]int) (*SubsetRow, error) {
	r := &SubsetRow{}
	lowest, highest := 0, 0
	for _, v := range nodes {
		r.nodes = append(r.nodes, int32(v))
		lowest, highest = min(lowest, v), max(highest, v)
	}
	if memory != nil {
		r.memory = make([][2]int32, 0, len(memory))
	}
	for _, pair := range memory {
		r.memory = append(r.memory, ordered(int32(pair[0]), int32(pair[1])))
		lowest, highest = min(lowest, pair[0], pair[1]), max(highest, pair[0], pair[1])
	}
	if lowest < 0 || highest >= maxResourceNodes {
		return nil, fmt.Errorf("the nodes of a subset row must be from 0 to %d", maxResourceNodes-1)
	}
	slices.Sort(r.nodes)
	slices.SortFunc(r.memory, comparePairs)
	r.nodes, r.memory, r.last = slices.Compact(r.nodes), slices.Compact(r.memory), int32(highest)
	return r, nil
}

// Like returns the rule that counts only the paths of graphs that number their nodes as the graph of c does.
// SubsetRows in package cutting says how that is known.
func (r *SubsetRow) Like(c Column) *SubsetRow {
	limited := *r
	_, limited.numbering = pathcode.Open(c.Payload)
	return &limited
}

// Nodes lists the set in increasing order. From it and Memory, NewSubsetRow makes the same rule, for all graphs.
func (r *SubsetRow) Nodes() []int {
	nodes := make([]int, len(r.nodes))
	for i, v := range r.nodes {
		nodes[i] = int(v)
	}
	return nodes
}

// Memory lists the steps along which the count goes on, and is nil if that is all of them.
func (r *SubsetRow) Memory() [][2]int {
	if r.memory == nil {
		return nil
	}
	memory := make([][2]int, len(r.memory))
	for i, pair := range r.memory {
		memory[i] = [2]int{int(pair[0]), int(pair[1])}
	}
	return memory
}

func ordered(u, v int32) [2]int32 { return [2]int32{min(u, v), max(u, v)} }

func comparePairs(a, b [2]int32) int { return cmp.Compare(a[0]<<16|a[1], b[0]<<16|b[1]) }

// Coefficients implements Rule.
func (r *SubsetRow) Coefficients(b *Batch, set func(column int, coef float64)) {
	member := make([]uint8, r.last+1)
	for _, v := range r.nodes {
		member[v] = 1
	}
	for i, c := range b.Columns {
		nodes, numbering := pathcode.Open(c.Payload)
		if len(nodes) < 8 || !numbering.Matches(r.numbering) {
			continue
		}
		inner, visits := nodes[2:len(nodes)-2], 0
		for at := 1; at < len(inner); at += 2 {
			if v := int(inner[at-1]) | int(inner[at])<<8; v < len(member) {
				visits += int(member[v])
			}
		}
		count := visits / 2
		if count > 0 && r.memory != nil {
			count = r.remembered(inner, member)
		}
		if count > 0 {
			set(i, float64(count))
		}
	}
}

// remembered counts the second visits among the nodes of a payload that come before the first is forgotten.
func (r *SubsetRow) remembered(nodes []byte, member []uint8) int {
	count, odd, previous := 0, false, int32(0)
	for ; len(nodes) >= 2; nodes = nodes[2:] {
		v := int32(binary.LittleEndian.Uint16(nodes))
		if odd {
			_, odd = slices.BinarySearchFunc(r.memory, ordered(previous, v), comparePairs)
		}
		if v <= r.last && member[v] == 1 {
			if odd {
				count++
			}
			odd = !odd
		}
		previous = v
	}
	return count
}

// MarshalBinary implements Rule.
func (r *SubsetRow) MarshalBinary() ([]byte, error) {
	// A byte that is 1 if the memory is limited, and then 16-bit numbers: the size of the set, its nodes, and the pairs.
	// A numbering, if there is one, seals the numbers.
	data := make([]byte, 1, 1+pathcode.Size(1+len(r.nodes)+2*len(r.memory)))
	if r.memory != nil {
		data[0] = 1
	}
	data = binary.LittleEndian.AppendUint16(data, uint16(len(r.nodes)))
	for _, v := range r.nodes {
		data = binary.LittleEndian.AppendUint16(data, uint16(v))
	}
	for _, pair := range r.memory {
		data = binary.LittleEndian.AppendUint32(data, uint32(pair[0]|pair[1]<<16))
	}
	if r.numbering != 0 {
		data = pathcode.Seal(data, r.numbering)
	}
	return data, nil
}

func unmarshalSubsetRow(data []byte) (*SubsetRow, error) {
	damaged := errors.New("the data is not a subset row")
	if len(data) == 0 || data[0] > 1 {
		return nil, damaged
	}
	body, numbering := pathcode.Open(data[1:])
	if len(body) < 2 || len(body)%2 != 0 {
		return nil, damaged
	}
	numbers := pathcode.Nodes(body)
	size, numbers := numbers[0], numbers[1:]
	if size > len(numbers) || (len(numbers)-size)%2 != 0 || data[0] == 0 && size != len(numbers) {
		return nil, damaged
	}
	var memory [][2]int
	if data[0] == 1 {
		memory = [][2]int{}
	}
	for pair := range slices.Chunk(numbers[size:], 2) {
		memory = append(memory, [2]int(pair))
	}
	row, err := NewSubsetRow(numbers[:size], memory)
	if err != nil {
		return nil, err
	}
	row.numbering = numbering
	return row, nil
}
