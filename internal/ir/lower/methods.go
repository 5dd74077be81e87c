package lower

import (
	"go/token"
	"go/types"

	"github.com/absvet/absvet/internal/ir"
)

// method implements [ir.Program.Method] for one package. It writes wrappers
// itself: go/ssa has none for types that mention a type parameter, and asking
// it would keep the whole SSA form alive.
func (l *lowerer) method(t types.Type, m *types.Func) *ir.Func {
	if types.IsInterface(t) {
		return nil
	}
	known := l.methodsOf(t)
	fn, ok := known[m.Id()]
	if !ok {
		obj, path, _ := types.LookupFieldOrMethod(t, false, m.Pkg(), m.Name())
		if target, ok := obj.(*types.Func); ok {
			if needsNoWrapper(t, path, target) {
				fn = l.declaredFunc(target)
			} else {
				fn = l.wrapper(t, path[:len(path)-1], target)
			}
		}
		known[m.Id()] = fn
	}
	return fn
}

// knownMethod implements [ir.Program.KnownMethod].
func (l *lowerer) knownMethod(t types.Type, m *types.Func) *ir.Func {
	known, _ := l.methods.At(t).(map[string]*ir.Func)
	if fn, ok := known[m.Id()]; ok || types.IsInterface(t) {
		return fn
	}
	obj, path, _ := types.LookupFieldOrMethod(t, false, m.Pkg(), m.Name())
	if target, ok := obj.(*types.Func); ok && needsNoWrapper(t, path, target) {
		return l.declared[target.Origin()]
	}
	return nil
}

func needsNoWrapper(t types.Type, path []int, target *types.Func) bool {
	return len(path) == 1 && isPointer(t) == isPointer(target.Signature().Recv().Type())
}

func (l *lowerer) methodsOf(t types.Type) map[string]*ir.Func {
	known, ok := l.methods.At(t).(map[string]*ir.Func)
	if !ok {
		known = make(map[string]*ir.Func)
		l.methods.Set(t, known)
	}
	return known
}

// wrapMethods creates the methods of a boxed type. Those of an imported type
// cannot lead back to code of this package by name, and are left until asked for.
func (l *lowerer) wrapMethods(t types.Type) {
	if l.whole != nil || types.IsInterface(t) || l.methods.At(t) != nil {
		return
	}
	switch base := types.Unalias(pointee(t)).(type) {
	case *types.Named:
		if base.Obj().Pkg() != l.prog.Pkg {
			return
		}
	case *types.Struct:
	default:
		return
	}
	l.methodsOf(t)
	for sel := range types.NewMethodSet(t).Methods() {
		l.method(t, sel.Obj().(*types.Func))
	}
}

// wrapper returns a method of t that selects the embedded fields of path and calls target.
func (l *lowerer) wrapper(t types.Type, path []int, target *types.Func) *ir.Func {
	sig := target.Signature()
	e := l.synthetic(&ir.Func{
		Name:  "(" + types.TypeString(t, nil) + ")." + target.Name(),
		Short: l.shortName(target),
		Sig:   types.NewSignatureType(types.NewParam(token.NoPos, nil, "", t), nil, nil, sig.Params(), sig.Results(), sig.Variadic()),
		Pos:   target.Pos(),
	})
	recv := e.fn.Params[0]
	for _, i := range path {
		field := ir.Core(pointee(e.typeOf(recv))).(*types.Struct).Field(i)
		op, result := ir.OpField, field.Type()
		if isPointer(e.typeOf(recv)) {
			e.checkNonNil(ir.Operation{Kind: ir.KindDeref}, recv)
			op, result = ir.OpFieldAddr, types.NewPointer(result)
		}
		in := e.emit(op, recv)
		in.Detail = &ir.Detail{Field: field, FieldNum: int32(i)}
		recv = e.define(in, result)
		if op == ir.OpFieldAddr && isPointer(field.Type()) {
			recv = e.value(ir.OpLoad, field.Type(), recv)
		}
	}
	if isPointer(e.typeOf(recv)) && !isPointer(sig.Recv().Type()) {
		e.checkNonNil(ir.Operation{Kind: ir.KindDeref}, recv)
		recv = e.value(ir.OpLoad, pointee(e.typeOf(recv)), recv)
	}
	dynamic := types.IsInterface(e.typeOf(recv))
	if dynamic {
		e.checkNonNil(ir.Operation{Kind: ir.KindCall}, recv)
	}
	call := e.emit(ir.OpCall, e.fn.Params...)
	call.Args[0] = recv
	if dynamic {
		call.Detail = &ir.Detail{Method: target}
	} else {
		call.Detail = &ir.Detail{Callee: l.declaredFunc(target)}
	}
	e.defineAll(call, sig.Results())
	e.emit(ir.OpReturn, call.Dsts...)
	e.finish()
	return e.fn
}

// synthetic adds fn to the program, and starts a body of one block for it.
func (l *lowerer) synthetic(fn *ir.Func) *emitter {
	fn.Synthetic = true
	e := newEmitter(l, l.add(fn), 8)
	param := func(v *types.Var) {
		fn.Params = append(fn.Params, e.newReg(ir.RegInfo{Kind: ir.RegParam, Type: v.Type(), Identity: &ir.Identity{Name: v.Name()}}))
	}
	if recv := fn.Sig.Recv(); recv != nil {
		param(recv)
	}
	for v := range fn.Sig.Params().Variables() {
		param(v)
	}
	e.block = &ir.Block{Comment: "entry"}
	fn.Blocks = []*ir.Block{e.block}
	return e
}
