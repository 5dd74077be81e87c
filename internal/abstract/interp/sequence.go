package interp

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
func (m *machine) sequence(s *state.State, in *ir.Instr) bool {
	dst, x := in.Dst(), m.val(s, in.Args[0])
	switch in.Op {
	case ir.OpLen:
		m.set(s, dst, m.length(s, in.Args[0], dst))
	case ir.OpCap:
		switch {
		case m.lazyCap(in):
			m.vals[dst] = x // the check looks further if the length will not do
		case m.fn.regs[in.Args[0]].shape.Class == ir.Slice:
			m.vals[dst] = s.Cap(x)
			return m.boundLength(s, m.vals[dst], m.fn.regs[in.Args[0]].shape)
		default:
			m.vals[dst] = m.count(s, dst)
		}
	case ir.OpMakeSlice:
		v := m.sized(s, dst, x)
		info := s.Info(v)
		info.Nil, info.Site = nilness.NonNil, int32(dst)
		if c := m.val(s, in.Args[1]); c != x {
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
		if v := m.unknown(s, dst); m.hasLength(in.Args[0]) && (s.Bounds(x).Lo > 0 || s.Info(x).Nil == nilness.NonNil) {
			s.Info(v).Nil = nilness.NonNil
		}
	case ir.OpIndex:
		m.index(s, in, x)
	}
	return true
}

// hasLength reports whether the number of r's value is its length.
func (m *machine) hasLength(r ir.Reg) bool {
	class := m.fn.regs[r].shape.Class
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
func (m *machine) count(s *state.State, dst ir.Reg) term {
	r := interval.Interval{Hi: interval.Inf}
	if dst != ir.NoReg {
		r = r.Meet(state.IntType(m.fn.regs[dst].shape).Range())
	}
	return s.Number(r)
}

// length returns len(r).
func (m *machine) length(s *state.State, r, dst ir.Reg) term {
	x := m.val(s, r)
	switch {
	case m.hasLength(r):
		if s.Assume(term{}, x, zone.Loose); x.Var != 0 {
			s.Info(x).Flags |= state.Sized
		}
		return x
	case m.fn.regs[r].shape.Class != ir.Map:
		return m.count(s, dst)
	case s.Info(x).Nil == nilness.Nil:
		return term{}
	}
	place := state.Place{Base: x, Index: zone.Const(mapSize), Loc: effects.MapEntry}
	v, ok := s.Peek(place, ir.Shape{Class: ir.Int}, m.maker)
	if !ok {
		v = s.Number(interval.Interval{Hi: m.maker.MaxLen})
		s.Remember(place, v, m.searcher != nil)
	}
	return v
}

// sized returns a new string or slice of length n for register r.
func (m *machine) sized(s *state.State, r ir.Reg, n term) term {
	v := m.unknown(s, r)
	if m.hasLength(r) {
		info := s.Info(v)
		info.Flags |= state.Sized
		info.Calls = s.Info(n).Calls
		s.Equate(v, n, zone.Exact) // fails only if making it would have
	}
	return v
}

// boundLength keeps the length or capacity n of a value of the shape within what memory can hold.
func (m *machine) boundLength(s *state.State, n term, shape ir.Shape) bool {
	switch {
	case shape.Class != ir.String && shape.Class != ir.Slice:
		return true
	case shape.Bits != 0 && m.maker.MaxLen > 1<<31:
		return s.Assume(term{}, n, zone.Loose)
	}
	return s.Within(n, zone.Range{Interval: interval.Interval{Hi: m.maker.MaxLen}})
}

// lazyCap reports whether in is a capacity that only the check of a slice expression reads.
func (m *machine) lazyCap(in *ir.Instr) bool {
	return in.Op == ir.OpCap && !m.fn.regs[in.Dst()].used && m.hasLength(in.Args[0])
}

// capacity returns the value with which to compare a slice bound: the length
// if that suffices, and otherwise the capacity. Code that never mentions the
// capacity means the length, so the searcher takes it at its word.
func (m *machine) capacity(s *state.State, bound term, def *ir.Instr) term {
	x := m.vals[def.Dst()]
	if s.Entails(bound, x) {
		return x
	}
	if _, known := s.Lookup(state.Key{Op: state.OpCap, A: x}); !known && m.searcher != nil && bound.Var != x.Var {
		return x
	}
	return s.Cap(x)
}

func (m *machine) slice(s *state.State, in *ir.Instr, x term) {
	dst := in.Dst()
	lo, hi := m.val(s, in.Args[1]), m.val(s, in.Args[2])
	limited := len(in.Args) > 3 && in.Args[3] != ir.NoReg
	class := m.fn.regs[in.Args[0]].shape.Class
	if lo == (term{}) && hi == x && !limited && class == m.fn.regs[dst].shape.Class && m.hasLength(dst) {
		m.set(s, dst, x)
		return
	}
	n := m.sub(s, hi, lo)
	v := m.sized(s, dst, n)
	if m.fn.regs[dst].shape.Class != ir.Slice {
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
		limit, known = m.val(s, in.Args[3]), true
	case class == ir.Pointer:
		array, ok := ir.Core(ir.Core(m.fn.Regs[in.Args[0]].Type).(*types.Pointer).Elem()).(*types.Array)
		if known = ok && zone.Small(array.Len()); known {
			limit = zone.Const(array.Len())
		}
		m.emptyLiteral(s, in, v)
	case !known && hi != x && lo.Var == 0 && m.round == nil:
		// What was cut from the end is still within the capacity.
		c := s.Cap(v)
		s.Assume(x.Plus(-lo.Off), c, zone.Loose)
	}
	if known && (limit != hi || class == ir.Pointer && m.searcher == nil) {
		s.Define(state.Key{Op: state.OpCap, A: v}, m.sub(s, limit, lo))
	}
}

// emptyLiteral makes the length of []T{} or make([]T, 0) evidence.
func (m *machine) emptyLiteral(s *state.State, in *ir.Instr, v term) {
	if m.searcher != nil && s.Bounds(v).Hi == 0 {
		tag := m.searcher.reason(s, summary.Source, Reason{Instr: in})
		s.Vars[v.Var].LoTag, s.Vars[v.Var].HiTag = tag, tag
	}
}

// index reads an element of a string or of an array value.
func (m *machine) index(s *state.State, in *ir.Instr, x term) {
	dst, from := in.Dst(), &m.fn.Regs[in.Args[0]]
	if from.Shape.Class != ir.String {
		m.unknown(s, dst)
		return
	}
	if from.Kind == ir.RegConst && from.Const != nil {
		r := interval.Bottom()
		for _, c := range []byte(constant.StringVal(from.Const)) {
			r = r.Join(interval.Of(int64(c)))
		}
		if !r.IsEmpty() {
			m.vals[dst] = s.Number(r)
			return
		}
	}
	k := state.Key{Op: state.OpElement, A: x, B: m.val(s, in.Args[1])}
	if v, ok := s.Lookup(k); ok {
		m.vals[dst] = v
	} else {
		s.Define(k, m.unknown(s, dst))
	}
}
