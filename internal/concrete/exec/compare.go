package exec

import (
	"iter"
	"reflect"

	"github.com/absvet/absvet/internal/concrete/term"
)

// parts yields the first cell and the type of each part of an aggregate that == compares.
func (m *Machine) parts(t *Type) iter.Seq2[int32, *Type] {
	return func(yield func(int32, *Type) bool) {
		switch t.Kind {
		case reflect.Struct:
			for i, f := range t.Fields {
				if f.Name != "_" && !yield(t.Offset(i), f.Type) {
					return
				}
			}
		case reflect.Array:
			for i := int32(0); i < t.Size() && yield(i, t.Elem); i += t.Elem.Size() {
			}
		default:
			_ = yield(0, m.basics[reflect.Float64]) && yield(1, m.basics[reflect.Float64])
		}
	}
}

// isNil returns v == nil.
func (m *Machine) isNil(v Value) Value {
	is := Bool(v.Nil())
	if v.Sym > 0 && (m.Trace.Terms[v.Sym].Value == 0) == v.Nil() {
		is.Sym = m.Trace.Binary(term.Equal, term.Int64, v.Sym, m.Trace.Terms[v.Sym].Value, 0, 0)
	}
	return is
}

// Equal returns x == y, for operands of type t.
func (m *Machine) Equal(t *Type, x, y Value) Value {
	switch {
	case t.Kind == reflect.String:
		return m.SameText(x, y)
	case t.Floating():
		return m.floatTest(term.Equal, x, y, x.Float() == y.Float())
	case t.Aggregate():
		same := Bool(true)
		for cell, part := range m.parts(t) {
			m.Spend(1)
			if v := m.Equal(part, m.Part(x, cell, part), m.Part(y, cell, part)); v.N == 0 {
				return v
			} else if v.Sym > 0 {
				same = v
			}
		}
		return same
	case !t.Nilable():
		return m.Compute(term.Equal, x, y)
	case y.Nil() && (y.Sym <= 0 || x.Sym > 0):
		return m.isNil(x)
	case x.Nil() && (y.Nil() || x.Sym <= 0):
		return m.isNil(y)
	case t.Kind != reflect.Interface:
		return Bool(x.Obj == y.Obj && x.Off == y.Off)
	case x.N != y.N:
		return Value{}
	}
	dynamic, a := m.Unbox(x)
	_, b := m.Unbox(y)
	if !dynamic.Comparable() {
		m.RuntimeError("comparing uncomparable type " + dynamic.String())
	}
	if dynamic.Aggregate() {
		defer m.Descend()()
	}
	return m.Equal(dynamic, a, b)
}

// less returns x < y, for floats or strings.
func (m *Machine) less(t *Type, x, y Value) Value {
	if t.Floating() {
		return m.floatTest(term.Less, x, y, x.Float() < y.Float())
	}
	m.Spend(min(x.Len(), y.Len()) / 32)
	return Bool(x.Text() < y.Text())
}

// floatTest gives a comparison the term of the same one on whole numbers, if that agrees.
func (m *Machine) floatTest(op term.Op, x, y Value, holds bool) Value {
	if x.Sym > 0 || y.Sym > 0 {
		if v := m.Compute(op, Value{N: whole(x.Float()), Sym: x.Sym}, Value{N: whole(y.Float()), Sym: y.Sym}); (v.N != 0) == holds {
			return v
		}
	}
	return Bool(holds)
}
