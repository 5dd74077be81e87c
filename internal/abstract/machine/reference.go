package machine

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
)

// reference runs an instruction that makes or opens a channel, a closure or an interface value.
func (m *Machine) reference(s *state.State, in *ir.Instr) {
	dst := in.Dst()
	switch in.Op {
	case ir.OpMakeChan:
		s.Info(m.nonNil(s, dst)).Flags |= state.Open
	case ir.OpClosure:
		s.Info(m.nonNil(s, dst)).Dyn = int32(in.Callee.Index) + 1
	case ir.OpBox:
		from := &m.fn.Regs[in.Args[0]]
		if from.Shape.Class == ir.Opaque || from.Shape.Class == ir.Interface {
			m.Unknown(s, dst)
			return
		}
		x := m.Value(s, in.Args[0])
		v := m.nonNil(s, dst)
		if !generic(from.Type) {
			s.Info(v).Dyn = m.dynamic.id(from.Type)
		}
		if from.Shape.Class == ir.Pointer {
			s.Define(state.Key{Op: state.OpPayload, A: v}, x)
		}
	case ir.OpUnbox:
		m.unbox(s, in)
	}
}

func (m *Machine) unbox(s *state.State, in *ir.Instr) {
	x, dst := m.Value(s, in.Args[0]), in.Dst()
	iface, toInterface := in.Type.Underlying().(*types.Interface)
	m.UnknownResults(s, in)
	if generic(in.Type) || m.fn.Facts[in.Args[0]].Shape.Class != ir.Interface {
		return
	}
	var ok term
	id := m.dynamic.id(in.Type)
	switch info := s.Info(x); {
	case info.Nil == nilness.Nil:
	case info.Dyn != 0 && (toInterface && !types.Implements(m.dynamic.typ(info.Dyn), iface) || !toInterface && info.Dyn != id):
	case info.Nil == nilness.NonNil && (info.Dyn != 0 || toInterface && m.implements(in.Args[0], iface)), m.alwaysPasses(in, info.Nil):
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
		m.Vals[dst] = term{}
	case toInterface && ok.Var == 0:
		m.Vals[dst] = x
	case toInterface:
		s.Define(state.Key{Op: state.OpPresent, A: m.Vals[dst]}, ok)
	case ok.Var == 0:
		if v, known := s.Lookup(state.Key{Op: state.OpPayload, A: x}); known && m.fn.Facts[dst].Shape.Class == ir.Pointer {
			m.set(s, dst, v)
		}
	}
}

// implements reports whether every value of r's static type implements iface.
func (m *Machine) implements(r ir.Reg, iface *types.Interface) bool {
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

// alwaysPasses reports whether all the types that can reach a one-result assertion are known, and pass it.
func (m *Machine) alwaysPasses(in *ir.Instr, operand nilness.Value) bool {
	if m.fn.Facts[in.Dsts[1]].Used {
		return false
	}
	dynamic := m.pooledTypes(in.Args[0])
	if dynamic == nil && operand == nilness.NonNil {
		if all, complete := m.PointsTo.DynamicTypes(m.fn.Func, in.Args[0]); complete {
			dynamic = all
		}
	}
	return len(dynamic) > 0 && !slices.ContainsFunc(dynamic, func(t types.Type) bool { return generic(t) || !MayPassAssertion(t, in.Type) })
}

// MayPassAssertion reports whether a value of type t passes an assertion to want, or that depends on type arguments.
func MayPassAssertion(t, want types.Type) bool {
	if iface, ok := want.Underlying().(*types.Interface); ok && types.Implements(t, iface) {
		return true
	}
	return types.Identical(t, want) || generic(t) || generic(want)
}
