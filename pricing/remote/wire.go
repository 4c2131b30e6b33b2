package remote

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
)

var errMalformed = errors.New("malformed message")

// An encoder appends varints, little-endian floats, and lists with their lengths in front.
type encoder []byte

func (e *encoder) int(n int)       { *e = binary.AppendUvarint(*e, uint64(n)) }
func (e *encoder) float(x float64) { *e = binary.LittleEndian.AppendUint64(*e, math.Float64bits(x)) }

func (e *encoder) bool(b bool) {
	if *e = append(*e, 0); b {
		(*e)[len(*e)-1] = 1
	}
}

func (e *encoder) bytes(data []byte) {
	e.int(len(data))
	*e = append(*e, data...)
}

func (e *encoder) floats(xs []float64) {
	e.int(len(xs))
	out := slices.Grow(*e, 8*len(xs))
	for _, x := range xs {
		out = binary.LittleEndian.AppendUint64(out, math.Float64bits(x))
	}
	*e = out
}

// A decoder reads what an encoder wrote. After an error it gives zeros, so that only the end needs a check.
// No length is believed beyond the bytes that are left.
type decoder struct {
	data   []byte
	failed bool
}

func (d *decoder) fail() { d.data, d.failed = nil, true }

// end reports whether the message was well formed, and has been read whole.
func (d *decoder) end() error {
	if d.failed || len(d.data) > 0 {
		return errMalformed
	}
	return nil
}

// below reads a number that must be less than limit.
func (d *decoder) below(limit int) int {
	x, n := binary.Uvarint(d.data)
	if n <= 0 || x >= uint64(limit) {
		d.fail()
		return 0
	}
	d.data = d.data[n:]
	return int(x)
}

func (d *decoder) int() int   { return d.below(math.MaxInt) }
func (d *decoder) bool() bool { return d.below(2) == 1 }

// length reads the length of a list whose items take at least size bytes each.
func (d *decoder) length(size int) int {
	n := d.int()
	if n > len(d.data)/size {
		d.fail()
		return 0
	}
	return n
}

func (d *decoder) float() float64 {
	if len(d.data) < 8 {
		d.fail()
		return 0
	}
	x := math.Float64frombits(binary.LittleEndian.Uint64(d.data))
	d.data = d.data[8:]
	return x
}

// bytes returns a part of the message, or nil for an empty one.
func (d *decoder) bytes() []byte {
	n := d.length(1)
	if n == 0 {
		return nil
	}
	data := d.data[:n:n]
	d.data = d.data[n:]
	return data
}

// floats returns nil for an empty list.
func (d *decoder) floats() []float64 {
	n := d.length(8)
	if n == 0 {
		return nil
	}
	xs := make([]float64, n)
	for i := range xs {
		xs[i] = math.Float64frombits(binary.LittleEndian.Uint64(d.data[8*i:]))
	}
	d.data = d.data[8*n:]
	return xs
}

// A header starts every batch and every part of a reply.
type header struct {
	run, model   string
	round, batch int
}

func (e *encoder) header(h header) {
	e.int(protocolVersion)
	e.bytes([]byte(h.run))
	e.bytes([]byte(h.model))
	e.int(h.round)
	e.int(h.batch)
}

func (d *decoder) header() header {
	if d.int() != protocolVersion {
		d.fail()
	}
	return header{run: string(d.bytes()), model: string(d.bytes()), round: d.int(), batch: d.int()}
}
