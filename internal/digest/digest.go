// Package digest is a quick 64-bit hash for finding duplicates. It is the same in every run, so that nothing
// depends on a seed, and it is no defence against chosen input: compare the values when two hashes agree.
package digest

import "math"

// A Hash is the digest of the values that were mixed into it, in their order.
type Hash uint64

// Start is the hash of nothing.
const Start Hash = 0x243f6a8885a308d3

func (h Hash) mix(x uint64) Hash {
	h = (h ^ Hash(x)) * 0x9e3779b97f4a7c15
	return h ^ h>>29
}

// Int mixes in an integer.
func (h Hash) Int(x int) Hash { return h.mix(uint64(x)) }

// Float mixes in a number. The two zeros count as one.
func (h Hash) Float(x float64) Hash {
	if x == 0 {
		return h.mix(0)
	}
	return h.mix(math.Float64bits(x))
}

// Bytes mixes in a byte string.
func (h Hash) Bytes(data []byte) Hash {
	for _, b := range data {
		h = h.mix(uint64(b))
	}
	return h.Int(len(data))
}
