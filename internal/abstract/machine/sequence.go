package machine

import (
	"go/constant"
	"go/types"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

// sequence runs an instruction on strings, slices and arrays.
func (m *Machine) sequence(s *state.State, in *ir.Instr) bool {
	dst, x := in.Dst(), m.Value(s, in.Args[0])
	switch in.Op {
	case ir.OpLen:
		m.set(s, dst, m.length(s, in.Args[0], dst))
	case ir.OpCap:
		switch {
		case m.lazyCap(in):
			m.Vals[dst] = x // the check looks further if the length will not do
		case m.fn.Facts[in.Args[0]].Shape.Class == ir.Slice:
			m.Vals[dst] = s.Cap(x)
			return m.boundLength(s, m.Vals[dst], m.fn.Facts[in.Args[0]].Shape)
		default:
			m.Vals[dst] = m.count(s, dst)
		}
	case ir.OpMakeSlice:
		v := m.sized(s, dst, x)
		info := s.Info(v)
		info.Nil, info.Site = nilness.NonNil, int32(dst)
		if c := m.Value(s, in.Args[1]); c != x {
			s.Define(state.Key{Op: state.OpCap, A: v}, c)
		}
	case ir.OpSlice:
		m.slice(s, in, x)
	case ir.OpAppend:
		m.clobber(s, in)
		v := m.sized(s, dst, m.add(s, m.length(s, in.Args[0], ir.NoReg), m.length(s, in.Args[1], ir.NoReg)))
		if m.hasLength(dst) && (s.Info(x).Nil == nilness.NonNil || s.Bounds(v).Lo > 0) {
			s.Info(v).Nil = nilness.NonNil
		}
	case ir.OpCopyInto:
		m.clobber(s, in)
		m.set(s, dst, least(s, m.length(s, in.Args[0], ir.NoReg), m.length(s, in.Args[1], ir.NoReg), false))
	case ir.OpToArray:
		if v := m.Unknown(s, dst); m.hasLength(in.Args[0]) && (s.Bounds(x).Lo > 0 || s.Info(x).Nil == nilness.NonNil) {
			s.Info(v).Nil = nilness.NonNil
		}
	case ir.OpIndex:
		m.index(s, in, x)
	}
	return true
}

// hasLength reports whether the number of r's value is its length.
func (m *Machine) hasLength(r ir.Reg) bool {
	class := m.fn.Facts[r].Shape.Class
	if class != ir.Opaque {
		return class == ir.String || class == ir.Slice
	}
	terms := ir.Terms(m.fn.Regs[r].Type)
	for _, t := range terms {
		if c := ir.ShapeOf(t, m.Program.Sizes).Class; c != ir.String && c != ir.Slice {
			return false
		}
	}
	return len(terms) > 0
}

// count returns any non-negative int.
func (m *Machine) count(s *state.State, dst ir.Reg) term {
	r := interval.Interval{Hi: interval.Inf}
	if dst != ir.NoReg {
		r = r.Meet(state.IntType(m.fn.Facts[dst].Shape).Range())
	}
	return s.Number(r)
}

// length returns len(r).
func (m *Machine) length(s *state.State, r, dst ir.Reg) term {
	x := m.Value(s, r)
	switch {
	case m.hasLength(r):
		if s.Assume(term{}, x, zone.Loose); x.Var != 0 {
			s.Info(x).Flags |= state.Sized
		}
		return x
	case m.fn.Facts[r].Shape.Class != ir.Map:
		return m.count(s, dst)
	case s.Info(x).Nil == nilness.Nil:
		return term{}
	}
	place := state.Place{Base: x, Index: zone.Const(mapSize), Loc: effects.MapEntry}
	v, ok := s.Peek(place, ir.Shape{Class: ir.Int}, m.Maker)
	if !ok {
		v = s.Number(interval.Interval{Hi: m.Maker.MaxLen})
		s.Remember(place, v, m.Tracer != nil)
	}
	return v
}

// sized returns a new string or slice of length n for register r.
func (m *Machine) sized(s *state.State, r ir.Reg, n term) term {
	v := m.Unknown(s, r)
	if m.hasLength(r) {
		info := s.Info(v)
		info.Flags |= state.Sized
		info.Calls = s.Info(n).Calls
		s.Equate(v, n, zone.Exact) // fails only if making it would have
	}
	return v
}

// boundLength keeps the length or capacity n of a value of the shape within what memory can hold.
func (m *Machine) boundLength(s *state.State, n term, shape ir.Shape) bool {
	switch {
	case shape.Class != ir.String && shape.Class != ir.Slice:
		return true
	case shape.Bits != 0 && m.Maker.MaxLen > 1<<31:
		return s.Assume(term{}, n, zone.Loose)
	}
	return s.Within(n, zone.Range{Interval: interval.Interval{Hi: m.Maker.MaxLen}})
}

// lazyCap reports whether in is a capacity that only the check of a slice expression reads.
func (m *Machine) lazyCap(in *ir.Instr) bool {
	return in.Op == ir.OpCap && !m.fn.Facts[in.Dst()].Used && m.hasLength(in.Args[0])
}

// capacity returns the value with which to compare a slice bound: the length
// if that suffices, and otherwise the capacity. Code that never mentions the
// capacity means the length, so the searcher takes it at its word.
func (m *Machine) capacity(s *state.State, bound term, def *ir.Instr) term {
	x := m.Vals[def.Dst()]
	if s.Entails(bound, x) {
		return x
	}
	if _, known := s.Lookup(state.Key{Op: state.OpCap, A: x}); !known && m.Tracer != nil && bound.Var != x.Var {
		return x
	}
	return s.Cap(x)
}

func (m *Machine) slice(s *state.State, in *ir.Instr, x term) {
	dst := in.Dst()
	lo, hi := m.Value(s, in.Args[1]), m.Value(s, in.Args[2])
	limited := len(in.Args) > 3 && in.Args[3] != ir.NoReg
	class := m.fn.Facts[in.Args[0]].Shape.Class
	if lo == (term{}) && hi == x && !limited && class == m.fn.Facts[dst].Shape.Class && m.hasLength(dst) {
		m.set(s, dst, x)
		return
	}
	n := m.sub(s, hi, lo)
	v := m.sized(s, dst, n)
	if m.fn.Facts[dst].Shape.Class != ir.Slice {
		return
	}
	from, info := *s.Info(x), s.Info(v)
	info.Site, info.Flags = from.Site, info.Flags|from.Flags&state.Old
	if from.Nil == nilness.NonNil || s.Bounds(hi).Lo > 0 {
		info.Nil = nilness.NonNil
	}
	limit, known := s.Lookup(state.Key{Op: state.OpCap, A: x})
	switch {
	case limited:
		limit, known = m.Value(s, in.Args[3]), true
	case class == ir.Pointer:
		array, ok := ir.Core(ir.Core(m.fn.Regs[in.Args[0]].Type).(*types.Pointer).Elem()).(*types.Array)
		if known = ok && zone.Small(array.Len()); known {
			limit = zone.Const(array.Len())
		}
		m.emptyLiteral(s, in, v)
	case !known && hi != x && lo.Var == 0 && m.Round == nil:
		// What was cut from the end is still within the capacity.
		c := s.Cap(v)
		s.Assume(x.Plus(-lo.Off), c, zone.Loose)
	}
	if known && (limit != hi || class == ir.Pointer && m.Tracer == nil) {
		s.Define(state.Key{Op: state.OpCap, A: v}, m.sub(s, limit, lo))
	}
}

// emptyLiteral makes the length of []T{} or make([]T, 0) evidence.
func (m *Machine) emptyLiteral(s *state.State, in *ir.Instr, v term) {
	if m.Tracer != nil && s.Bounds(v).Hi == 0 {
		tag := m.Tracer.Trace(s, summary.Source, Origin{Instr: in})
		s.Vars[v.Var].LoTag, s.Vars[v.Var].HiTag = tag, tag
	}
}

// index reads an element of a string or of an array value.
func (m *Machine) index(s *state.State, in *ir.Instr, x term) {
	dst, from := in.Dst(), &m.fn.Regs[in.Args[0]]
	if from.Shape.Class != ir.String {
		m.Unknown(s, dst)
		return
	}
	if from.Kind == ir.RegConst && from.Const != nil {
		r := interval.Bottom()
		for _, c := range []byte(constant.StringVal(from.Const)) {
			r = r.Join(interval.Of(int64(c)))
		}
		if !r.IsEmpty() {
			m.Vals[dst] = s.Number(r)
			return
		}
	}
	k := state.Key{Op: state.OpElement, A: x, B: m.Value(s, in.Args[1])}
	if v, ok := s.Lookup(k); ok {
		m.Vals[dst] = v
	} else {
		s.Define(k, m.Unknown(s, dst))
	}
}
