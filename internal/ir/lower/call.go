package lower

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/absvet/absvet/internal/ir"
)

// call emits a call and its check, and leaves the results undefined.
func (b *body) call(c *ssa.CallCommon, mode ir.CallMode) *ir.Instr {
	var callee *ir.Func
	var typeArgs *ir.Instance
	var check *ir.Instr
	args := make([]ir.Reg, 0, 8)
	switch fn := c.Value.(type) {
	case *ssa.Function:
		callee, typeArgs, args = b.funcOf(fn), instance(fn), b.appendRegs(args, c.Args)
	case *ssa.MakeClosure:
		callee, args = b.funcOf(fn.Fn.(*ssa.Function)), b.appendRegs(b.appendRegs(args, c.Args), fn.Bindings)
	case *ssa.Builtin:
		callee, args = b.builtinFunc(fn.Name(), c.Args), b.appendRegs(args, c.Args)
		if fn.Name() == "close" {
			check = b.checkNonNil(ir.Operation{Kind: ir.KindCloseNil, Pos: b.pos}, args[0])
		}
	default:
		args = b.appendRegs(append(args, b.reg(fn)), c.Args)
		switch op := b.operation(ir.KindCall, fn); {
		case !c.IsInvoke():
			check = b.checkNonNil(op, args[0])
		case !isTypeParam(fn.Type()):
			b.checkNonNil(op, args[0])
		case len(ir.Terms(fn.Type())) == 0:
			// The type argument may be an interface. A nil pointer is no failure here, so test it boxed.
			b.checkNonNil(op, b.value(ir.OpBox, fn.Type().Underlying(), args[0]))
		}
	}
	if check != nil && mode == ir.CallDefer {
		check.Mode = mode
	}
	in := b.emit(ir.OpCall, args...)
	in.Mode, in.Detail = mode, b.details.of(ir.Detail{Callee: callee, Instance: typeArgs, Method: c.Method})
	return in
}

// builtinFunc returns a function that applies a builtin to its parameters, for go and defer to call.
func (b *body) builtinFunc(name string, args []ssa.Value) *ir.Func {
	params := make([]*types.Var, len(args))
	for i, arg := range args {
		params[i] = types.NewParam(token.NoPos, nil, "", types.Default(arg.Type()))
	}
	e := b.synthetic(&ir.Func{
		Name: b.fn.Name + "$" + name, Short: name, Pos: b.pos, Test: b.fn.Test, Generated: b.fn.Generated,
		Sig: types.NewSignatureType(nil, nil, nil, types.NewTuple(params...), nil, false),
	})
	e.pos = b.pos
	switch name {
	case "panic":
		e.emit(ir.OpPanic, e.fn.Params...)
	case "recover":
		b.fn.Recovers = true // deferred by a deferred function, it acts for that function
		e.emit(ir.OpReturn)
	case "copy":
		e.builtin(name, types.Typ[types.Int], e.fn.Params)
		e.emit(ir.OpReturn)
	default:
		e.builtin(name, types.NewTuple(), e.fn.Params)
		e.emit(ir.OpReturn)
	}
	e.finish()
	return e.fn
}

// builtin emits a call of a builtin function whose result has type t.
func (e *emitter) builtin(name string, t types.Type, args []ir.Reg) ir.Reg {
	switch name {
	case "len":
		return e.measure(ir.OpLen, args[0])
	case "cap":
		return e.measure(ir.OpCap, args[0])
	case "append":
		return e.value(ir.OpAppend, t, args...)
	case "copy":
		return e.value(ir.OpCopyInto, t, args...)
	case "min":
		return e.fold(ir.OpMin, t, args)
	case "max":
		return e.fold(ir.OpMax, t, args)
	case "recover":
		e.fn.Recovers = true
		return e.value(ir.OpRecover, t)
	case "clear":
		e.emit(ir.OpClear, args...)
	case "delete":
		e.emit(ir.OpDelete, args...)
	case "close":
		e.checkNonNil(ir.Operation{Kind: ir.KindCloseNil, Pos: e.pos}, args[0])
		e.emit(ir.OpClose, args...)
	case "ssa:wrapnilchk":
		e.checkNonNil(ir.Operation{Kind: ir.KindDeref}, args[0])
		return args[0]
	case "ssa:deferstack":
		return e.constant(t, nil) // the IR knows the stack from the nesting of functions
	default:
		return e.unknown(name, t, args...)
	}
	return ir.NoReg
}

func (e *emitter) fold(op ir.Op, t types.Type, args []ir.Reg) ir.Reg {
	result := args[0]
	for _, arg := range args[1:] {
		result = e.value(op, t, result, arg)
	}
	return result
}
