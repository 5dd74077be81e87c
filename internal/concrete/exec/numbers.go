package exec

import (
	"go/token"
	"math"
	"reflect"

	"github.com/absvet/absvet/internal/concrete/term"
)

// whole converts to an integer as amd64 does, on every host.
func whole(f float64) int64 {
	if f >= math.MinInt64 && f < math.MaxInt64 {
		return int64(f)
	}
	return math.MinInt64
}

// FloatOf returns f, rounded to type t, as a value that rises and falls with the term x.
func (m *Machine) FloatOf(t *Type, f float64, x term.ID) Value {
	if t.Kind == reflect.Float32 || t.Kind == reflect.Complex64 {
		f = float64(float32(f))
	}
	v := Float(f)
	v.Sym = m.Trace.Unary(term.Linked, term.Int64, x, whole(f))
	return v
}

// Complex returns the number that v is.
func (m *Machine) Complex(v Value) complex128 {
	part := m.basics[reflect.Float64]
	return complex(m.Part(v, 0, part).Float(), m.Part(v, 1, part).Float())
}

func (m *Machine) complexOf(t *Type, c complex128) Value {
	return m.Record(m.FloatOf(t, real(c), 0), m.FloatOf(t, imag(c), 0))
}

func arithmetic[T float64 | complex128](op token.Token, x, y T) T {
	switch op {
	case token.ADD:
		return x + y
	case token.SUB:
		return x - y
	case token.MUL:
		return x * y
	}
	return x / y
}

// binary applies an operator to operands of type t that are not integers.
func (m *Machine) binary(op token.Token, t *Type, x, y Value) Value {
	switch op {
	case token.EQL:
		return m.Equal(t, x, y)
	case token.NEQ:
		return m.negate(m.Equal(t, x, y))
	case token.LSS:
		return m.less(t, x, y)
	case token.GTR:
		return m.less(t, y, x)
	case token.GEQ:
		return m.binary(token.LEQ, t, y, x)
	case token.LEQ:
		if t.Floating() && (math.IsNaN(x.Float()) || math.IsNaN(y.Float())) {
			return Value{}
		}
		return m.negate(m.less(t, y, x))
	}
	switch {
	case t.Kind == reflect.String && x.N == 0 && x.Sym == 0:
		return y
	case t.Kind == reflect.String && x.plain() && y.plain():
		m.Reserve(x.N + y.N)
		return m.String(x.Text() + y.Text())
	case t.Kind == reflect.String:
		return m.NewString(m.Join(m.TextOf(x), m.TextOf(y)))
	case t.complex():
		return m.complexOf(t, arithmetic(op, m.Complex(x), m.Complex(y)))
	}
	return m.FloatOf(t, arithmetic(op, x.Float(), y.Float()), max(x.Sym, y.Sym))
}

func (m *Machine) negate(cond Value) Value { return Value{N: cond.N ^ 1, Sym: m.Not(cond.Sym)} }

// extreme returns min(x, y), or else max(x, y).
func (m *Machine) extreme(least bool, t *Type, x, y Value) Value {
	var below bool
	switch {
	case t.Floating() && least:
		return m.FloatOf(t, min(x.Float(), y.Float()), max(x.Sym, y.Sym))
	case t.Floating():
		return m.FloatOf(t, max(x.Float(), y.Float()), max(x.Sym, y.Sym))
	case t.Integer():
		below = t.Shape.Less(x.N, y.N)
		m.Decide(term.Branch, m.Trace.Binary(term.Less, t.Shape, x.Sym, x.N, y.Sym, y.N), 0)
	default:
		below = m.less(t, x, y).N != 0
	}
	if below == least {
		return x
	}
	return y
}

// Convert returns to(v), where v has type from.
func (m *Machine) Convert(from, to *Type, v Value) Value {
	switch {
	case to.Kind == reflect.Interface:
		return m.Box(from, v)
	case from.Under == to.Under:
		return v
	case from.Kind == reflect.UnsafePointer || to.Kind == reflect.UnsafePointer:
		return m.convertUnsafe(from, to, v)
	case to.Integer() && from.Integer():
		return Value{N: to.Shape.Wrap(v.N), Sym: m.Trace.Unary(term.Convert, to.Shape, v.Sym, to.Shape.Wrap(v.N))}
	case to.Integer():
		n := whole(v.Float())
		if f := v.Float(); !to.Shape.Signed && f >= 1<<63 && f < 1<<64 {
			n = int64(uint64(f))
		} else if narrow := to.Shape.Spare > 32 || to.Shape.Spare == 32 && to.Shape.Signed; narrow && n != int64(int32(n)) {
			n = math.MinInt32
		}
		return Value{N: to.Shape.Wrap(n), Sym: m.Trace.Unary(term.Linked, to.Shape, v.Sym, to.Shape.Wrap(n))}
	case to.Floating():
		return m.FloatOf(to, toFloat(from, to, v), v.Sym)
	case to.complex() && from.complex():
		return m.complexOf(to, m.Complex(v))
	case to.complex(): // a constant, converted to a type parameter
		return m.complexOf(to, complex(toFloat(from, to, v), 0))
	case to.Kind == reflect.String && from.Integer():
		return m.stringOfRunes(m.NewSlice(from, v))
	case to.Kind == reflect.String && from.Bytes():
		return m.NewString(m.TextOf(v))
	case to.Kind == reflect.String:
		return m.stringOfRunes(v)
	case from.Kind == reflect.String && to.Bytes():
		return m.NewBytes(m.TextOf(v))
	case from.Kind == reflect.String:
		return m.runesOf(v)
	case from.Kind == reflect.Slice && to.Kind == reflect.Array:
		return m.Load(v, to)
	case from.Kind == reflect.Slice && to.Kind == reflect.Pointer:
		return v.At(0)
	}
	return v
}

func toFloat(from, to *Type, v Value) float64 {
	switch {
	case from.Floating():
		return v.Float()
	case to.Kind == reflect.Float32 && from.Shape.Signed: // rounded once
		return float64(float32(v.N))
	case to.Kind == reflect.Float32:
		return float64(float32(uint64(v.N)))
	case from.Shape.Signed:
		return float64(v.N)
	}
	return float64(uint64(v.N))
}
