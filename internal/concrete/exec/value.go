package exec

import (
	"math"
	"reflect"

	"github.com/absvet/absvet/internal/concrete/term"
)

// maxLength is beyond any length, and any number of cells in one object.
const maxLength = 1 << 30

// A Value is the content of a register or a cell. Its zero is the zero of every type.
//
//	bool, integer     N, extended from its width; Sym is its term
//	float             N holds the bits of a float64
//	string            N bytes of Obj's text from Off; Sym is the term of the length
//	slice             Obj's cells from Off; N packs length and capacity; Sym as for a string
//	pointer           cell Off of Obj; an unsafe.Pointer has the ID of its element's type in N
//	map, channel      Obj
//	function          N is the ID of a Func, and Obj holds what it captured
//	interface         N is the ID of the dynamic type; Obj and Off are a pointer, map, channel
//	                  or aggregate itself, or else the cell that holds the value
//	aggregate         Obj's cells from Off, which never change; in memory, those cells themselves
//
// For a pointer, map, channel, function or interface, Sym is a term that is 0 when it is nil.
// A cell whose Sym is negative is lazy.
type Value struct {
	Obj *Object
	N   int64
	Off int32
	Sym term.ID
}

// Int returns an integer.
func Int(n int) Value { return Value{N: int64(n)} }

// Bool returns a bool.
func Bool(b bool) Value { return Value{N: term.Truth(b)} }

// Float returns a floating-point number.
func Float(f float64) Value { return Value{N: int64(math.Float64bits(f))} }

// Lazy returns a cell for which the first load asks [World.Force]. The id is positive.
func Lazy(id, cell int32) Value { return Value{Off: cell, Sym: term.ID(-1 - id)} }

// Poison returns a cell whose content is unknown: a load of it ends the run.
func Poison() Value { return Value{Sym: -1} }

// Float returns the number that v is.
func (v Value) Float() float64 { return math.Float64frombits(uint64(v.N)) }

// Nil reports whether v, of a type that has nil, is nil.
func (v Value) Nil() bool { return v.Obj == nil && v.N == 0 }

// Len returns the length of a string or a slice.
func (v Value) Len() int { return int(int32(v.N)) }

// Cap returns the capacity of a slice.
func (v Value) Cap() int { return int(v.N >> 32) }

// Length returns the length of a string or a slice, with its term.
func (v Value) Length() Value { return Value{N: int64(int32(v.N)), Sym: v.Sym} }

// At returns the address that is n cells past a pointer or the start of a slice.
func (v Value) At(n int32) Value { return Value{Obj: v.Obj, Off: v.Off + n} }

// Element returns the address of element i of a slice, or of an array that v points to.
func (v Value) Element(elem *Type, i int) Value { return v.At(int32(i) * elem.Size()) }

// Address returns a number that only equal pointers share.
func (v Value) Address() uint64 {
	if v.Obj == nil {
		return 0
	}
	return 0xc0<<32 + uint64(uint32(v.Obj.serial))<<16 + uint64(v.Off)*8
}

// Field returns field i of a struct value.
func (m *Machine) Field(v Value, t *Type, i int) Value {
	return m.Part(v, t.Offset(i), t.Fields[i].Type)
}

// Part returns the value of type t that starts at a cell of an aggregate.
func (m *Machine) Part(v Value, cell int32, t *Type) Value {
	switch {
	case v.Obj == nil:
		return Value{}
	case t.Aggregate():
		return v.At(cell)
	}
	return m.Get(v.At(cell))
}

// direct reports whether an interface value holds a value of type t in its own words.
func (t *Type) direct() bool {
	return t.Kind == reflect.Pointer || t.Kind == reflect.Map || t.Kind == reflect.Chan || t.Aggregate()
}

// Box converts v, of type t, to an interface.
func (m *Machine) Box(t *Type, v Value) Value {
	switch {
	case t.Kind == reflect.Interface:
		return v
	case t.direct() && (v.Obj != nil || v.Sym <= 0):
		return Value{Obj: v.Obj, Off: v.Off, N: int64(t.ID)}
	case t.direct():
		return Value{Off: -int32(v.Sym), N: int64(t.ID)} // a nil keeps its term
	}
	o := m.allocate(1)
	o.cells[0] = v
	return Value{Obj: o, N: int64(t.ID)}
}

// Unbox returns the dynamic type and value of an interface. The type is nil if v is.
func (m *Machine) Unbox(v Value) (*Type, Value) {
	t := m.types[v.N]
	switch {
	case v.Obj == nil:
		return t, Value{Sym: term.ID(max(-v.Off, 0))}
	case t.direct():
		return t, Value{Obj: v.Obj, Off: v.Off}
	}
	return t, v.Obj.cells[0]
}

// assert returns v.(t), and whether that holds.
func (m *Machine) assert(v Value, t *Type) (result, ok Value) {
	dynamic, inner := m.Unbox(v)
	switch {
	case dynamic == nil:
	case t.Kind == reflect.Invalid:
		m.Stop(Unsupported, "a type of "+t.Pkg)
	case t.Kind == reflect.Interface && m.Implements(dynamic, t):
		result, ok.N = v, 1
	case dynamic == t:
		result, ok.N = inner, 1
	}
	ok.Sym = m.Trace.HasType(v.Sym, t.ID, ok.N != 0)
	return result, ok
}
