package interp

import (
	"go/types"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

// memory runs an instruction on variables and their addresses.
func (m *machine) memory(s *state.State, in *ir.Instr) bool {
	dst := in.Dst()
	switch in.Op {
	case ir.OpAlloc:
		m.alloc(s, in)
	case ir.OpFieldAddr, ir.OpIndexAddr:
		place := state.Place{Base: m.val(s, in.Args[0]), Loc: m.Effects.Target(m.fn.Func, dst, m.pointee(dst).Class)}
		if in.Op == ir.OpIndexAddr {
			place.Index = m.val(s, in.Args[1])
		}
		if place.Loc.IsPlain() || m.fn.regs[in.Args[0]].shape.Class == ir.Opaque {
			m.nonNil(s, dst)
		} else {
			m.set(s, dst, s.Address(place))
		}
	case ir.OpField:
		shape := m.fn.regs[dst].shape
		if in.FieldNum >= effects.MaxFields {
			m.unknown(s, dst)
			break
		}
		loc := effects.Field(in.Field, int(in.FieldNum), shape.Class)
		m.set(s, dst, s.Field(m.val(s, in.Args[0]), loc, shape, m.maker))
		return m.typed(s, dst) && m.fields.assume(s, m.vals[dst], in.Field, in.FieldNum, shape.Class)
	case ir.OpLoad:
		return m.load(s, in)
	case ir.OpStore:
		m.store(s, in)
	}
	return true
}

// pointee returns the shape of what the pointer r points to.
func (m *machine) pointee(r ir.Reg) ir.Shape {
	if p, ok := ir.Core(m.fn.Regs[r].Type).(*types.Pointer); ok {
		return ir.ShapeOf(p.Elem(), m.Program.Sizes)
	}
	return ir.Shape{}
}

func (m *machine) alloc(s *state.State, in *ir.Instr) {
	dst := in.Dst()
	p := m.nonNil(s, dst)
	s.Info(p).Site = int32(dst)
	shape := m.pointee(dst)
	if m.backsLiteral(in) {
		return
	}
	var zero term
	if m.searcher != nil && shape.Class != ir.Array {
		kind := summary.Source
		if shape.Class == ir.Struct {
			kind = summary.Unset
		}
		zero = m.maker.Zero(s, shape, m.searcher.reason(s, kind, Reason{Instr: in}))
	}
	s.Remember(state.Place{Base: p, Loc: m.Effects.Target(m.fn.Func, dst, shape.Class)}, zero, false)
}

// typed bounds a value that came from a cell or a summary by the type of register r.
func (m *machine) typed(s *state.State, r ir.Reg) bool {
	shape, v := m.fn.regs[r].shape, m.vals[r]
	if v.Var == 0 || r == ir.NoReg {
		return true
	}
	switch shape.Class {
	case ir.Int:
		return m.searcher != nil && shape.Bits == 64 && shape.Signed || s.Within(v, zone.Range{Interval: state.IntType(shape).Range()})
	case ir.Bool:
		return s.Within(v, zone.Range{Interval: interval.Interval{Hi: 1}})
	case ir.String, ir.Slice:
		s.Info(v).Flags |= state.Sized
	}
	return m.boundLength(s, v, shape)
}

func (m *machine) load(s *state.State, in *ir.Instr) bool {
	dst, addr := in.Dst(), in.Args[0]
	shape := m.fn.regs[dst].shape
	loc := m.Effects.Target(m.fn.Func, addr, shape.Class)
	place := s.At(m.val(s, addr), loc)
	if place.Loc.Class() != shape.Class {
		m.unknown(s, dst) // the address was made by generic code
		return true
	}
	v, known := s.Peek(place, shape, m.maker)
	if known {
		m.set(s, dst, v)
	} else {
		v = m.unknown(s, dst)
		s.Info(v).Calls = s.Info(place.Base).Calls | s.Clobberers(loc)
		if s.Remember(place, v, m.searcher != nil); m.searcher != nil {
			m.searcher.loaded(s, in, v)
		}
	}
	if known && !m.typed(s, dst) {
		return false
	}
	if g, _ := tableAt(m.fn.Func, addr); m.searcher == nil && shape.Class == ir.Int && !m.fn.Test && m.tables.has(g) &&
		!s.Within(v, zone.Range{Interval: m.tables[g]}) {
		return false
	}
	info := &m.fn.Regs[addr]
	switch {
	case info.Kind == ir.RegGlobal:
		return m.assumeInitial(s, v, info.Global)
	case info.Def != nil && info.Def.Op == ir.OpFieldAddr:
		return m.fields.assume(s, v, info.Def.Field, info.Def.FieldNum, shape.Class)
	}
	return true
}

func (m *machine) store(s *state.State, in *ir.Instr) {
	addr, value := in.Args[0], in.Args[1]
	v := m.written(s, value, Reason{Instr: in})
	class := m.fn.regs[value].shape.Class
	place := s.At(m.val(s, addr), m.Effects.Target(m.fn.Func, addr, class))
	if m.stores != nil {
		m.stores.record(m, s, in, v)
	}
	writes := m.effectsOf(in)
	if place.Loc.Class() != class || m.fillsLiteral(addr) {
		if place.Loc.Class() != class {
			s.Write(writes, term{}, m)
		}
		return
	}
	s.Store(place, v, writes, m)
	if m.searcher != nil && s.Info(place.Base).Site <= 0 {
		s.ForgetResults()
	}
}

// fillsLiteral reports whether addr is in the backing store of a slice literal
// or of variadic arguments. Nothing else refers to it yet, and its elements are not tracked.
func (m *machine) fillsLiteral(addr ir.Reg) bool {
	def := m.fn.Regs[effects.Root(m.fn.Func, addr)].Def
	return def != nil && m.backsLiteral(def)
}

func (m *machine) backsLiteral(in *ir.Instr) bool {
	return in.Op == ir.OpAlloc && (in.Name == "varargs" || in.Name == "slicelit")
}

// effectsOf returns what an instruction may write. The result is valid until the next call.
func (m *machine) effectsOf(in *ir.Instr) *effects.Set {
	m.writes = effects.Set{Locs: m.writes.Locs[:0]}
	if m.Effects.Add(&m.writes, m.fn.Func, in); m.searcher == nil {
		m.Effects.AddPuns(&m.writes)
	}
	return &m.writes
}

// clobber forgets what the instruction may overwrite.
func (m *machine) clobber(s *state.State, in *ir.Instr) {
	var base term
	switch in.Op {
	case ir.OpAppend, ir.OpCopyInto, ir.OpClear, ir.OpUpdate, ir.OpDelete:
		base = m.val(s, in.Args[0])
	}
	m.overwrite(s, m.effectsOf(in), base)
}

func (m *machine) overwrite(s *state.State, writes *effects.Set, base term) {
	s.Write(writes, base, m)
	searching := m.searcher != nil
	if searching && (len(writes.Locs) > 0 || writes.Hidden) {
		s.ForgetResults()
	}
	if writes.Anything && (!searching || writes.Hidden) {
		s.Expose(searching, m.survives)
	}
}

// survives reports whether unknown code leaves a cell alone. origin held its base.
func (m *machine) survives(loc effects.Loc, origin ir.Reg) bool {
	if owner := loc.Owner(); owner != 0 {
		return m.Effects.Survives(m.fn.Func, owner)
	}
	return origin != ir.NoReg && m.Effects.Constant(loc) && !m.PointsTo.Shared(m.fn.Func, origin)
}
