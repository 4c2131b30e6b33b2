package pathcode

import "encoding/binary"

// A Numbering is equal for graphs whose node numbers are known to mean the same. The zero value matches every other.
type Numbering uint64

// Matches reports whether a node number means the same under both numberings.
func (n Numbering) Matches(m Numbering) bool { return n == m || n == 0 || m == 0 }

// trailer is the size of what Seal appends: the numbering in eight bytes, and a byte that makes the length odd.
// Payloads in checkpoints may lack it.
const trailer = 9

// Size is the length of a sealed payload with that many nodes.
func Size(nodes int) int { return 2*nodes + trailer }

// Append adds a node to a payload, in 16 bits.
func Append(payload []byte, node int32) []byte {
	return binary.LittleEndian.AppendUint16(payload, uint16(node))
}

// Seal ends data of even length with a numbering.
func Seal(data []byte, n Numbering) []byte {
	return append(binary.LittleEndian.AppendUint64(data, uint64(n)), 0)
}

// Open undoes Seal. Data that was never sealed has the zero numbering.
func Open(sealed []byte) ([]byte, Numbering) {
	end := len(sealed) - trailer
	if end < 0 || end%2 != 0 {
		return sealed, 0
	}
	return sealed[:end], Numbering(binary.LittleEndian.Uint64(sealed[end:]))
}

// Nodes lists the nodes of a payload.
func Nodes(payload []byte) []int {
	data, _ := Open(payload)
	nodes := make([]int, len(data)/2)
	for i := range nodes {
		nodes[i] = int(binary.LittleEndian.Uint16(data[2*i:]))
	}
	return nodes
}
