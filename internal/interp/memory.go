package interp

import (
	"go/types"

	"github.com/absvet/absvet/internal/domain/interval"
	"github.com/absvet/absvet/internal/domain/nilness"
	"github.com/absvet/absvet/internal/domain/zone"
	"github.com/absvet/absvet/internal/effects"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/state"
	"github.com/absvet/absvet/internal/summary"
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
		s.Remember(place, v, m.searcher != nil)
	}
	if known && !m.typed(s, dst) {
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
	m.Effects.Add(&m.writes, m.fn.Func, in)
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

// mapSize is the index at which a map's cells keep its length. No key has it; see entryOf.
const mapSize = 1<<58 + 1

// entryOf returns the place of m[k].
func (m *machine) entryOf(s *state.State, in *ir.Instr) (state.Place, bool) {
	class := m.fn.regs[in.Args[1]].shape.Class
	comparable := class == ir.Int || class == ir.String || class == ir.Pointer // no NaN among them
	place := state.Place{Base: m.val(s, in.Args[0]), Index: m.val(s, in.Args[1]), Loc: effects.MapEntry}
	return place, comparable && place.Base.Var != 0 && m.fn.regs[in.Args[0]].shape.Class == ir.Map
}

// collection runs an instruction on a map, or a step of a range loop.
func (m *machine) collection(s *state.State, in *ir.Instr) bool {
	switch in.Op {
	case ir.OpMakeMap:
		v := m.nonNil(s, in.Dst())
		s.Info(v).Site = int32(in.Dst())
	case ir.OpLookup:
		m.unknownResults(s, in)
		if place, ok := m.entryOf(s, in); ok && in.Dst() != ir.NoReg {
			if v, known := s.Peek(place, m.fn.regs[in.Dst()].shape, m.maker); known {
				if m.searcher != nil && s.Info(v).NilTag > state.Tested {
					break // evidence of a miss belongs to the lookup that missed
				}
				m.set(s, in.Dst(), v)
				return m.typed(s, in.Dst())
			}
			s.Remember(place, m.vals[in.Dst()], false)
		}
	case ir.OpUpdate:
		m.clobber(s, in)
		if place, ok := m.entryOf(s, in); ok {
			s.Remember(place, m.val(s, in.Args[2]), false)
		}
	case ir.OpNext:
		return m.next(s, in)
	}
	return true
}

// next takes a step over a string or a map. What it says of the key holds only
// if there is one, so it is tied to ok by a comparison.
func (m *machine) next(s *state.State, in *ir.Instr) bool {
	m.unknownResults(s, in)
	ok, key, value := in.Dsts[0], in.Dsts[1], in.Dsts[2]
	if m.fn.regs[in.Args[1]].shape.Class != ir.String {
		if m.fn.regs[in.Args[1]].shape.Class == ir.Map && ok != ir.NoReg {
			// A map that yields an entry has one: count is 0 at the end, and otherwise at most its length.
			count := m.count(s, ir.NoReg)
			s.Assume(count, m.length(s, in.Args[1], ir.NoReg), zone.Loose)
			m.vals[ok] = s.Less(term{}, count)
		}
		return true
	}
	x := m.val(s, in.Args[1])
	at := s.Number(interval.Interval{Hi: m.maker.MaxLen})
	s.Assume(at, x, zone.Loose)
	m.set(s, ok, s.Less(at, x))
	m.set(s, key, at)
	if value != ir.NoReg {
		m.vals[value] = s.Number(interval.Interval{Hi: 0x10ffff})
	}
	return true
}

// reference runs an instruction that makes or opens a channel, a closure or an interface value.
func (m *machine) reference(s *state.State, in *ir.Instr) {
	dst := in.Dst()
	switch in.Op {
	case ir.OpMakeChan:
		m.nonNil(s, dst)
	case ir.OpClosure:
		s.Info(m.nonNil(s, dst)).Dyn = int32(in.Callee.Index) + 1
	case ir.OpBox:
		from := &m.fn.Regs[in.Args[0]]
		if from.Shape.Class == ir.Opaque || from.Shape.Class == ir.Interface {
			m.unknown(s, dst)
			return
		}
		x := m.val(s, in.Args[0])
		v := m.nonNil(s, dst)
		if !generic(from.Type) {
			s.Info(v).Dyn = m.typeID(from.Type)
		}
		if from.Shape.Class == ir.Pointer {
			s.Define(state.Key{Op: state.OpPayload, A: v}, x)
		}
	case ir.OpUnbox:
		m.unbox(s, in)
	}
}

func (m *machine) unbox(s *state.State, in *ir.Instr) {
	x, dst := m.val(s, in.Args[0]), in.Dst()
	iface, toInterface := in.Type.Underlying().(*types.Interface)
	m.unknownResults(s, in)
	if generic(in.Type) || m.fn.regs[in.Args[0]].shape.Class != ir.Interface {
		return
	}
	var ok term
	id := m.typeID(in.Type)
	switch info := s.Info(x); {
	case info.Nil == nilness.Nil:
	case info.Dyn != 0 && (toInterface && !types.Implements(m.dynTypes[info.Dyn-1], iface) || !toInterface && info.Dyn != id):
	case info.Nil == nilness.NonNil && (info.Dyn != 0 || toInterface && m.implements(in.Args[0], iface)):
		ok = state.Truth(true)
	default:
		if toInterface {
			id = -id
		}
		k := state.Key{Op: state.OpIs, Aux: uint64(id), A: x}
		var known bool
		if ok, known = s.Lookup(k); !known {
			ok = s.Define(k, s.Flag())
		}
	}
	m.set(s, in.Dsts[1], ok)
	switch {
	case dst == ir.NoReg:
	case ok == term{}:
		m.vals[dst] = term{}
	case toInterface && ok.Var == 0:
		m.vals[dst] = x
	case toInterface:
		s.Define(state.Key{Op: state.OpPresent, A: m.vals[dst]}, ok)
	case ok.Var == 0:
		if v, known := s.Lookup(state.Key{Op: state.OpPayload, A: x}); known && m.fn.regs[dst].shape.Class == ir.Pointer {
			m.set(s, dst, v)
		}
	}
}

// implements reports whether every value of r's static type implements iface.
func (m *machine) implements(r ir.Reg, iface *types.Interface) bool {
	t := m.fn.Regs[r].Type
	return !generic(t) && types.Implements(t, iface)
}

// generic reports whether t may mention a type parameter, and so stand for several types.
func generic(t types.Type) bool {
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		return false
	case *types.Named:
		for arg := range t.TypeArgs().Types() {
			if generic(arg) {
				return true
			}
		}
		// A type declared in a function is distinct in each instance of it.
		obj := t.Obj()
		return t.TypeParams().Len() > t.TypeArgs().Len() || obj.Pkg() != nil && obj.Parent() != obj.Pkg().Scope()
	case *types.Map:
		return generic(t.Key()) || generic(t.Elem())
	case interface{ Elem() types.Type }:
		return generic(t.Elem())
	case *types.Interface:
		for method := range t.Methods() {
			if generic(method.Type()) {
				return true
			}
		}
		return false
	case *types.Signature:
		return generic(t.Params()) || generic(t.Results())
	case *types.Tuple:
		for v := range t.Variables() {
			if generic(v.Type()) {
				return true
			}
		}
		return false
	}
	return true
}
