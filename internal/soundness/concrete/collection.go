package concrete

import (
	"cmp"
	"go/types"
	"maps"
	"reflect"
	"slices"
	"unicode/utf8"

	"github.com/absvet/absvet/internal/ir"
)

// bytesOr returns the bytes of a string, or the elements of a slice.
func bytesOr(v Value) []Value {
	s, ok := v.(string)
	if !ok {
		return elements(v)
	}
	bytes := make([]Value, len(s))
	for i := range bytes {
		bytes[i] = int64(s[i])
	}
	return bytes
}

func slice(x Value, lo, hi int, limit Value) Value {
	switch x := x.(type) {
	case nil:
		return nil
	case string:
		return x[lo:hi]
	}
	if limit != nil {
		return elements(x)[lo:hi:index(limit)]
	}
	return elements(x)[lo:hi]
}

func (f *Frame) append(elem types.Type, x Value, more []Value) Value {
	if len(more) == 0 {
		return x
	}
	old := elements(x)
	n := len(old) + len(more)
	grown := old
	if n > cap(old) {
		// Programs can see the new capacity, so let the real runtime choose it.
		sized := reflect.SliceOf(reflect.ArrayOf(int(f.prog.Sizes.Sizeof(f.types.resolve(elem))), reflect.TypeFor[byte]()))
		probe := reflect.AppendSlice(reflect.MakeSlice(sized, len(old), cap(old)), reflect.MakeSlice(sized, len(more), len(more)))
		grown = f.types.zeros(elem, probe.Cap())
		copyElements(grown, old)
	}
	copyElements(grown[len(old):n], more)
	return grown[:n]
}

func (f *Frame) clear(x Value, t types.Type) {
	if m, ok := x.(Map); ok {
		clear(m)
	} else {
		copyElements(elements(x), f.types.zeros(elem(t), Len(x)))
	}
}

// An iterator is the state of a range over a map, whose keys must be integers, or a string.
type iterator struct {
	keys   []Value
	offset int
}

func (f *Frame) collection(in *ir.Instr, args []Value) []Value {
	m, _ := args[0].(Map)
	switch in.Op {
	case ir.OpLookup:
		if v, ok := m[args[1]]; ok {
			return []Value{v, true}
		}
		return []Value{f.types.zero(f.typeOf(in.Dst())), false}
	case ir.OpUpdate:
		m[args[1]] = args[2]
	case ir.OpDelete:
		delete(m, args[1])
	case ir.OpRange:
		keys := slices.SortedFunc(maps.Keys(m), func(a, b Value) int { return cmp.Compare(a.(int64), b.(int64)) })
		return []Value{&iterator{keys: keys}}
	case ir.OpNext:
		return args[0].(*iterator).next(args[1])
	}
	return nil
}

func (it *iterator) next(x Value) []Value {
	if s, ok := x.(string); ok && it.offset < len(s) {
		r, size := utf8.DecodeRuneInString(s[it.offset:])
		it.offset += size
		return []Value{true, int64(it.offset - size), int64(r)}
	}
	entries, _ := x.(Map)
	for len(it.keys) > 0 {
		key := it.keys[0]
		it.keys = it.keys[1:]
		if v, ok := entries[key]; ok {
			return []Value{true, key, v}
		}
	}
	return []Value{false, nil, nil}
}
