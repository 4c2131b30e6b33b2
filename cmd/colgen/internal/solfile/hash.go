package solfile

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"reflect"
)

// Hash identifies an instance by its data, so that the same problem has the same hash however its file was saved.
// It covers the exported fields, but for the instance's own Name. Fields at their zero value are left out, so that a
// new field at the end of a struct changes no hash that is already in a solution file.
func Hash[I any](in I) string {
	h := sha256.New()
	d := digest{bufio.NewWriter(h)}
	d.add(reflect.ValueOf(in), true)
	_ = d.Flush() // a hash takes all
	return fmt.Sprintf("sha256:%x", h.Sum(nil))
}

type digest struct{ *bufio.Writer }

func (d digest) word(x uint64) { _, _ = d.Write(binary.AppendUvarint(d.AvailableBuffer(), x)) }

// add writes a value; outer says that it is no part of a list.
func (d digest) add(v reflect.Value, outer bool) {
	switch kind := v.Kind(); {
	case kind == reflect.Pointer || kind == reflect.Interface:
		if !v.IsNil() {
			d.add(v.Elem(), outer)
		}
	case kind == reflect.Struct:
		for i := range v.NumField() {
			field := v.Field(i)
			empty := field.IsZero() || field.Kind() == reflect.Slice && field.Len() == 0
			if field.CanInterface() && !empty && (!outer || v.Type().Field(i).Name != "Name") {
				d.word(uint64(i + 1))
				d.add(field, outer)
			}
		}
		d.word(0)
	case kind == reflect.Slice || kind == reflect.Array:
		d.word(uint64(v.Len()))
		for i := range v.Len() {
			d.add(v.Index(i), false)
		}
	case kind == reflect.String:
		d.word(uint64(v.Len()))
		_, _ = d.WriteString(v.String())
	case kind == reflect.Bool:
		_, _ = fmt.Fprint(d, v.Bool())
	case v.CanFloat():
		d.word(math.Float64bits(v.Float() + 0)) // -0 becomes 0
	case v.CanInt():
		d.word(uint64(v.Int()))
	case v.CanUint():
		d.word(v.Uint())
	default:
		panic(fmt.Sprintf("an instance is plain data, and cannot hold a %s", v.Type()))
	}
}
