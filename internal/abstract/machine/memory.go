package machine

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
func (m *Machine) memory(s *state.State, in *ir.Instr) bool {
	dst := in.Dst()
	switch in.Op {
	case ir.OpAlloc:
		m.alloc(s, in)
	case ir.OpFieldAddr, ir.OpIndexAddr:
		place := state.Place{Base: m.Value(s, in.Args[0]), Loc: m.Effects.Target(m.fn.Func, dst, m.pointee(dst).Class)}
		if in.Op == ir.OpIndexAddr {
			place.Index = m.Value(s, in.Args[1])
		}
		if place.Loc.IsPlain() || m.fn.Facts[in.Args[0]].Shape.Class == ir.Opaque {
			m.nonNil(s, dst)
		} else {
			m.set(s, dst, s.Address(place))
		}
	case ir.OpField:
		shape := m.fn.Facts[dst].Shape
		if in.FieldNum >= effects.MaxFields {
			m.Unknown(s, dst)
			break
		}
		loc := effects.Field(in.Field, int(in.FieldNum), shape.Class)
		m.set(s, dst, s.Field(m.Value(s, in.Args[0]), loc, shape, m.Maker))
		return m.typed(s, dst) && m.Fields.assume(s, m.Vals[dst], in.Field, in.FieldNum, shape.Class)
	case ir.OpLoad:
		return m.load(s, in)
	case ir.OpStore:
		m.store(s, in)
	}
	return true
}

// pointee returns the shape of what the pointer r points to.
func (m *Machine) pointee(r ir.Reg) ir.Shape {
	if p, ok := ir.Core(m.fn.Regs[r].Type).(*types.Pointer); ok {
		return ir.ShapeOf(p.Elem(), m.Program.Sizes)
	}
	return ir.Shape{}
}

func (m *Machine) alloc(s *state.State, in *ir.Instr) {
	dst := in.Dst()
	p := m.nonNil(s, dst)
	s.Info(p).Site = int32(dst)
	shape := m.pointee(dst)
	if m.backsLiteral(in) {
		return
	}
	var zero term
	if m.Tracer != nil && shape.Class != ir.Array {
		kind := summary.Source
		if shape.Class == ir.Struct {
			kind = summary.Unset
		}
		zero = m.Maker.Zero(s, shape, m.Tracer.Trace(s, kind, Origin{Instr: in}))
	}
	s.Remember(state.Place{Base: p, Loc: m.Effects.Target(m.fn.Func, dst, shape.Class)}, zero, false)
}

// typed bounds a value that came from a cell or a summary by the type of register r.
func (m *Machine) typed(s *state.State, r ir.Reg) bool {
	shape, v := m.fn.Facts[r].Shape, m.Vals[r]
	if v.Var == 0 || r == ir.NoReg {
		return true
	}
	switch shape.Class {
	case ir.Int:
		return m.Tracer != nil && shape.Bits == 64 && shape.Signed || s.Within(v, zone.Range{Interval: state.IntType(shape).Range()})
	case ir.Bool:
		return s.Within(v, zone.Range{Interval: interval.Interval{Hi: 1}})
	case ir.String, ir.Slice:
		s.Info(v).Flags |= state.Sized
	}
	return m.boundLength(s, v, shape)
}

func (m *Machine) load(s *state.State, in *ir.Instr) bool {
	dst, addr := in.Dst(), in.Args[0]
	shape := m.fn.Facts[dst].Shape
	loc := m.Effects.Target(m.fn.Func, addr, shape.Class)
	place := s.At(m.Value(s, addr), loc)
	if place.Loc.Class() != shape.Class {
		m.Unknown(s, dst) // the address was made by generic code
		return true
	}
	v, known := s.Peek(place, shape, m.Maker)
	if known {
		m.set(s, dst, v)
	} else {
		v = m.Unknown(s, dst)
		s.Info(v).Calls = s.Info(place.Base).Calls | s.Clobberers(loc)
		if s.Remember(place, v, m.Tracer != nil); m.Tracer != nil {
			m.Tracer.Loaded(s, in, v)
		}
	}
	if known && !m.typed(s, dst) {
		return false
	}
	if g, _ := tableAt(m.fn.Func, addr); m.Tracer == nil && shape.Class == ir.Int && !m.fn.Test && m.tables.has(g) &&
		!s.Within(v, zone.Range{Interval: m.tables[g]}) {
		return false
	}
	info := &m.fn.Regs[addr]
	switch {
	case info.Kind == ir.RegGlobal:
		return m.assumeInitial(s, v, info.Global)
	case info.Def != nil && info.Def.Op == ir.OpFieldAddr:
		return m.Fields.assume(s, v, info.Def.Field, info.Def.FieldNum, shape.Class)
	}
	return true
}

func (m *Machine) store(s *state.State, in *ir.Instr) {
	addr, value := in.Args[0], in.Args[1]
	v := m.Written(s, value, Origin{Instr: in})
	class := m.fn.Facts[value].Shape.Class
	place := s.At(m.Value(s, addr), m.Effects.Target(m.fn.Func, addr, class))
	if m.Stores != nil {
		m.Stores.record(m, s, in, v)
	}
	writes := m.effectsOf(in)
	if place.Loc.Class() != class || m.fillsLiteral(addr) {
		if place.Loc.Class() != class {
			s.Write(writes, term{}, m)
		}
		return
	}
	s.Store(place, v, writes, m)
	if m.Tracer != nil && s.Info(place.Base).Site <= 0 {
		s.ForgetResults()
	}
}

// fillsLiteral reports whether addr is in the backing store of a slice literal
// or of variadic arguments. Nothing else refers to it yet, and its elements are not tracked.
func (m *Machine) fillsLiteral(addr ir.Reg) bool {
	def := m.fn.Regs[effects.Root(m.fn.Func, addr)].Def
	return def != nil && m.backsLiteral(def)
}

func (m *Machine) backsLiteral(in *ir.Instr) bool {
	return in.Op == ir.OpAlloc && (in.Name == "varargs" || in.Name == "slicelit")
}

// effectsOf returns what an instruction may write. The result is valid until the next call.
func (m *Machine) effectsOf(in *ir.Instr) *effects.Set {
	m.writes = effects.Set{Locs: m.writes.Locs[:0]}
	if m.Effects.Add(&m.writes, m.fn.Func, in); m.Tracer == nil {
		m.Effects.AddPuns(&m.writes)
	}
	return &m.writes
}

// clobber forgets what the instruction may overwrite.
func (m *Machine) clobber(s *state.State, in *ir.Instr) {
	var base term
	switch in.Op {
	case ir.OpAppend, ir.OpCopyInto, ir.OpClear, ir.OpUpdate, ir.OpDelete:
		base = m.Value(s, in.Args[0])
	}
	writes := m.effectsOf(in)
	if in.Op == ir.OpSend || in.Op == ir.OpRecv || in.Op == ir.OpSelect {
		m.communicate(s)
	} else if writes.Anything || writes.Spawns {
		s.ForgetOpen(nil)
	}
	m.overwrite(s, writes, base)
}

func (m *Machine) overwrite(s *state.State, writes *effects.Set, base term) {
	s.Write(writes, base, m)
	searching := m.Tracer != nil
	if searching && (len(writes.Locs) > 0 || writes.Hidden) {
		s.ForgetResults()
	}
	if writes.Anything && (!searching || writes.Hidden) {
		s.Expose(searching, m.survives)
	}
}

// survives reports whether unknown code leaves a cell alone. origin held its base.
func (m *Machine) survives(loc effects.Loc, origin ir.Reg) bool {
	if owner := loc.Owner(); owner != 0 {
		return m.Effects.Survives(m.fn.Func, owner)
	}
	return origin != ir.NoReg && m.Effects.Constant(loc) && !m.PointsTo.Shared(m.fn.Func, origin)
}
