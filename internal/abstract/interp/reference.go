package interp

import (
	"go/types"

	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
)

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
			s.Info(ok).Calls = s.Info(x).Calls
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
