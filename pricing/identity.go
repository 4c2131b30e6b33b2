package pricing

import (
	"reflect"

	"github.com/colgen/colgen/internal/digest"
)

// identify gives the same hash for two oracles that are the same: the same pointer, or equal values, such as two copies
// of a struct that holds a pointer. Two others seldom get the same hash, and then merely take turns.
func identify(o Oracle) digest.Hash {
	v := reflect.ValueOf(o)
	if v.IsValid() && v.Kind() != reflect.Pointer {
		addressable := reflect.New(v.Type()).Elem()
		addressable.Set(v)
		v = addressable
	}
	return shallowHash(digest.Start, v)
}

// shallowHash adds a value to a hash. It adds the addresses of what the value refers to, and does not follow them.
func shallowHash(h digest.Hash, v reflect.Value) digest.Hash {
	switch kind := v.Kind(); {
	case kind == reflect.Func && v.CanAddr(): // functions do not compare, but a func value is the address of its closure
		return h.Int(int(*(*uintptr)(v.Addr().UnsafePointer())))
	case kind == reflect.Pointer, kind == reflect.Map, kind == reflect.Slice, kind == reflect.Chan, kind == reflect.Func:
		return h.Int(int(v.Pointer()))
	case kind == reflect.Interface:
		return shallowHash(h, v.Elem())
	case kind == reflect.Struct:
		for i := range v.NumField() {
			h = shallowHash(h, v.Field(i))
		}
	case kind == reflect.Array:
		for i := range v.Len() {
			h = shallowHash(h, v.Index(i))
		}
	case kind == reflect.String:
		return h.Bytes([]byte(v.String()))
	case v.CanInt():
		return h.Int(int(v.Int()))
	case v.CanUint():
		return h.Int(int(v.Uint()))
	case v.CanFloat():
		return h.Float(v.Float())
	}
	return h
}
