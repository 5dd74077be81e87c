package exec

import (
	"reflect"

	"github.com/absvet/absvet/internal/concrete/code"
)

// A filler stores the constants of a [code.Table] in a new variable.
type filler struct {
	m      *Machine
	levels []variablePart
}

type variablePart struct {
	p Value
	t *Type
}

func (m *Machine) fill(p Value, t *Type, table code.Table) {
	table.Fill(&filler{m, []variablePart{{p, t}}})
}

func (f *filler) part(index int) variablePart {
	whole := f.levels[len(f.levels)-1]
	switch f.m.Spend(1); whole.t.Kind {
	case reflect.Array:
		return variablePart{whole.p.Element(whole.t.Elem, index), whole.t.Elem}
	case reflect.Invalid:
		f.m.Stop(Unsupported, "a type of "+whole.t.Pkg)
	}
	return variablePart{whole.p.At(whole.t.Offset(index)), whole.t.Fields[index].Type}
}

func (f *filler) Set(index int, k code.Const) {
	part := f.part(index)
	f.m.Store(part.p, part.t, f.m.constant(part.t, k))
}

func (f *filler) Enter(index int) { f.levels = append(f.levels, f.part(index)) }

func (f *filler) Leave() { f.levels = f.levels[:len(f.levels)-1] }

// constant returns k as a value of type t. It is no part of any run.
func (m *Machine) constant(t *Type, k code.Const) Value {
	switch {
	case k == code.Const{}:
		return Value{}
	case t.Kind == reflect.String:
		return Value{Obj: &Object{text: k.Text, kept: true}, N: int64(len(k.Text))}
	case t.Floating():
		return m.FloatOf(t, k.Real, 0)
	case t.complex():
		return Value{Obj: &Object{cells: []Value{m.FloatOf(t, k.Real, 0), m.FloatOf(t, k.Imag, 0)}, size: 2, kept: true}}
	}
	return Value{N: k.Int}
}
