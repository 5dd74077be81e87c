package lower

import (
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// A guard emits the checks of one operation, which it records with the first of them.
type guard struct {
	*emitter
	op    ir.Operation
	index int32 // in Func.Ops, or -1
}

func (e *emitter) guard(op ir.Operation) guard {
	if e.fn.Synthetic {
		op.Pos = token.NoPos
	}
	return guard{e, op, -1}
}

// guardHere returns a guard for an operation at the current position.
func (e *emitter) guardHere(kind ir.OpKind) guard {
	return e.guard(ir.Operation{Kind: kind, Pos: e.pos})
}

// require emits a check, unless it holds by construction; then it returns nil.
func (g *guard) require(cond ir.Cond, args ...ir.Reg) *ir.Instr {
	if g.holds(cond, args) {
		return nil
	}
	if g.index < 0 {
		g.index = int32(len(g.fn.Ops))
		g.fn.Ops = append(g.fn.Ops, g.op)
	}
	in := g.emit(ir.OpCheck, args...)
	in.Cond, in.Operation, in.Pos = cond, g.index, g.op.Pos
	return in
}

// checkNonNil emits an operation that has just one check.
func (e *emitter) checkNonNil(op ir.Operation, x ir.Reg) *ir.Instr {
	g := e.guard(op)
	return g.require(ir.NonNil, x)
}

// holds reports whether cond is true of args whatever the program does.
func (e *emitter) holds(cond ir.Cond, args []ir.Reg) bool {
	x := e.fn.Regs[args[0]].Const
	switch cond {
	case ir.NonNil:
		return e.neverNil(args[0])
	case ir.NonZero:
		return x != nil && constant.Sign(x) != 0
	case ir.NonNeg:
		if x != nil {
			return constant.Sign(x) >= 0
		}
		return !someBasic(e.typeOf(args[0]), func(info types.BasicInfo) bool { return info&types.IsUnsigned == 0 })
	case ir.Less:
		y := e.fn.Regs[args[1]].Const
		return x != nil && y != nil && constant.Compare(x, token.LSS, y)
	case ir.LessEq:
		// A lower bound of zero adds nothing: the other side is a length, or has its own NonNeg.
		y := e.fn.Regs[args[1]].Const
		return args[0] == args[1] || x != nil && (constant.Sign(x) == 0 || y != nil && constant.Compare(x, token.LEQ, y))
	}
	return false
}

func (e *emitter) neverNil(r ir.Reg) bool {
	switch info := &e.fn.Regs[r]; info.Kind {
	case ir.RegGlobal, ir.RegFunc:
		return true
	case ir.RegFree:
		return !e.fn.Synthetic // the address of a variable, and not a bound receiver
	case ir.RegInstr:
		switch info.Def.Op {
		case ir.OpAlloc, ir.OpFieldAddr, ir.OpIndexAddr, ir.OpClosure, ir.OpMakeMap:
			return true
		case ir.OpToArray:
			n, ok := arrayLen(info.Type)
			return ok && n > 0
		case ir.OpUnknown:
			return info.Def.Name == elementAddr
		}
	}
	return false
}

// someBasic reports whether a value of type t may have a basic type that satisfies f.
func someBasic(t types.Type, f func(types.BasicInfo) bool) bool {
	return slices.ContainsFunc(ir.Terms(t), func(u types.Type) bool {
		b, ok := u.(*types.Basic)
		return ok && f(b.Info())
	})
}

// arrayLen returns the length of t, if it is an array or points to one.
func arrayLen(t types.Type) (int64, bool) {
	if a, ok := ir.Core(pointee(t)).(*types.Array); ok {
		return a.Len(), true
	}
	return 0, false
}

// measure returns the length or capacity of x, as op says.
func (e *emitter) measure(op ir.Op, x ir.Reg) ir.Reg {
	if n, ok := arrayLen(e.typeOf(x)); ok {
		return e.intConst(n)
	}
	if e.classOf(x) == ir.String {
		op = ir.OpLen
	}
	return e.value(op, types.Typ[types.Int], x)
}
