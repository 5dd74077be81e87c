package lower

import (
	"fmt"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/absvet/absvet/internal/ir"
)

// instr lowers one instruction, with its checks.
func (b *body) instr(in ssa.Instruction) {
	switch in := in.(type) {
	case *ssa.Phi:
		b.block.Params = append(b.block.Params, b.variable(in, ir.RegPhi, in.Comment))
	case ssa.Value:
		b.values[in] = b.expr(in)
	case *ssa.Jump, *ssa.If, *ssa.Return, *ssa.Panic:
		b.control(in)
	case *ssa.Store:
		b.emit(ir.OpStore, b.deref(in.Addr), b.reg(in.Val))
	case *ssa.MapUpdate:
		m := b.reg(in.Map)
		b.checkNonNil(ir.Operation{Kind: ir.KindMapWrite, Pos: b.pos}, m)
		b.emit(ir.OpUpdate, m, b.reg(in.Key), b.reg(in.Value))
	case *ssa.Send:
		b.emit(ir.OpSend, b.reg(in.Chan), b.reg(in.X))
	case *ssa.Go:
		b.call(in.Common(), ir.CallGo)
	case *ssa.Defer:
		b.deferCall(in)
	case *ssa.RunDefers:
		b.runDefers()
	case *ssa.DebugRef:
	default:
		panic(fmt.Sprintf("unknown instruction %T", in))
	}
}

// expr lowers an instruction that has results, and returns the first.
func (b *body) expr(v ssa.Value) ir.Reg {
	t := v.Type()
	switch v := v.(type) {
	case *ssa.Extract:
		return b.fn.Regs[b.values[v.Tuple]].Def.Dsts[v.Index]
	case *ssa.Call:
		if builtin, ok := v.Call.Value.(*ssa.Builtin); ok {
			return b.builtin(builtin.Name(), t, b.appendRegs(make([]ir.Reg, 0, 4), v.Call.Args))
		}
		call := b.call(v.Common(), ir.CallNow)
		call.Overtakes = b.overtaking[v]
		return b.defineAll(call, t)
	case *ssa.UnOp:
		return b.unary(v)
	case *ssa.BinOp:
		return b.binary(v)

	case *ssa.ChangeType:
		if isTypeParam(v.X.Type()) && types.IsInterface(t) && !isTypeParam(t) {
			return b.box(t, b.reg(v.X)) // go/ssa takes a type parameter for its constraint
		}
		return b.value(ir.OpCopy, t, b.reg(v.X))
	case *ssa.ChangeInterface:
		return b.value(ir.OpCopy, t, b.reg(v.X))
	case *ssa.Convert:
		return b.value(ir.OpConvert, t, b.reg(v.X))
	case *ssa.MultiConvert:
		return b.multiConvert(t, b.reg(v.X))
	case *ssa.SliceToArrayPointer:
		return b.multiConvert(t, b.reg(v.X))
	case *ssa.MakeInterface:
		return b.box(t, b.reg(v.X))
	case *ssa.TypeAssert:
		return b.typeAssert(v)

	case *ssa.Alloc:
		return b.alloc(v)
	case *ssa.MakeSlice:
		return b.makeSlice(t, b.reg(v.Len), b.reg(v.Cap))
	case *ssa.MakeMap:
		return b.value(ir.OpMakeMap, t) // a negative size hint is ignored at run time
	case *ssa.MakeChan:
		g := b.guardHere(ir.KindMake)
		g.require(ir.NonNeg, b.reg(v.Size))
		return b.value(ir.OpMakeChan, t, b.reg(v.Size))
	case *ssa.MakeClosure:
		in := b.emit(ir.OpClosure, b.appendRegs(nil, v.Bindings)...)
		in.Detail = &ir.Detail{Callee: b.funcOf(v.Fn.(*ssa.Function))}
		return b.define(in, t)

	case *ssa.FieldAddr:
		return b.field(b.emit(ir.OpFieldAddr, b.deref(v.X)), t, v.X, v.Field)
	case *ssa.Field:
		return b.field(b.emit(ir.OpField, b.reg(v.X)), t, v.X, v.Field)
	case *ssa.IndexAddr:
		return b.indexAddr(v)
	case *ssa.Index:
		b.checkIndex(v, v.X, b.reg(v.X), b.reg(v.Index))
		return b.value(ir.OpIndex, t, b.reg(v.X), b.reg(v.Index))
	case *ssa.Slice:
		return b.slice(v)

	case *ssa.Lookup:
		return b.commaOk(b.emit(ir.OpLookup, b.reg(v.X), b.reg(v.Index)), t)
	case *ssa.Range:
		iter := b.value(ir.OpRange, t, b.reg(v.X))
		b.fn.Regs[iter].Shape = ir.Shape{}
		return iter
	case *ssa.Next:
		return b.defineAll(b.emit(ir.OpNext, b.reg(v.Iter), b.reg(v.Iter.(*ssa.Range).X)), t)
	case *ssa.Select:
		var args []ir.Reg
		for _, state := range v.States {
			args = append(args, b.reg(state.Chan), b.reg(state.Send))
		}
		in := b.emit(ir.OpSelect, args...)
		in.Blocking = v.Blocking
		return b.defineAll(in, t)
	}
	panic(fmt.Sprintf("unknown instruction %T", v))
}

// commaOk defines the results of an instruction whose second result is optional.
func (b *body) commaOk(in *ir.Instr, t types.Type) ir.Reg {
	if _, ok := t.(*types.Tuple); ok {
		return b.defineAll(in, t)
	}
	return b.define(in, t, nil)
}

func (b *body) unary(v *ssa.UnOp) ir.Reg {
	switch v.Op {
	case token.MUL:
		return b.value(ir.OpLoad, v.Type(), b.deref(v.X))
	case token.ARROW:
		return b.commaOk(b.emit(ir.OpRecv, b.reg(v.X)), v.Type())
	}
	in := b.emit(ir.OpUnary, b.reg(v.X))
	in.Token = v.Op
	return b.define(in, v.Type())
}

func (b *body) binary(v *ssa.BinOp) ir.Reg {
	x, y := b.reg(v.X), b.reg(v.Y)
	switch v.Op {
	case token.QUO, token.REM:
		if someBasic(v.Type(), func(info types.BasicInfo) bool { return info&types.IsInteger != 0 }) {
			g := b.guardHere(ir.KindDivide)
			g.require(ir.NonZero, y)
		}
	case token.SHL, token.SHR:
		g := b.guardHere(ir.KindShift)
		g.require(ir.NonNeg, y)
	}
	in := b.emit(ir.OpBinary, x, y)
	in.Token = v.Op
	return b.define(in, v.Type())
}

func (b *body) box(t types.Type, x ir.Reg) ir.Reg {
	b.boxed = append(b.boxed, b.typeOf(x))
	return b.value(ir.OpBox, t, x)
}

func (b *body) typeAssert(v *ssa.TypeAssert) ir.Reg {
	x := b.reg(v.X)
	if !v.CommaOk && (!v.Pos().IsValid() || b.syntax.roles[v.Pos()]&methodName != 0) {
		// This is how go/ssa says that a method value needs an interface that is not nil.
		b.checkNonNil(b.operation(ir.KindCall, v.X), x)
		return x
	}
	in := b.emit(ir.OpUnbox, x)
	in.Detail = b.details.of(ir.Detail{Type: v.AssertedType})
	b.define(in, v.AssertedType, types.Typ[types.Bool])
	if !v.CommaOk {
		g := b.guardHere(ir.KindAssert)
		g.require(ir.True, in.Dsts[1])
	}
	return in.Dst()
}
