package lifetime

import (
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// The walk drops paths, and takes different terms for different objects, so that
// all its paths fail is no proof. A failure is sure only if the code alone shows it.

// proves reports whether f fails whenever its operation is reached.
func (x *walker) proves(f *failed) bool {
	cause := f.cause.at
	if f.fault == unlockOfNew && f.op.in == f.at {
		cause = x.fn.Regs[rootOf(x.fn, f.op.operand)].Def
	} else if f.op.in != f.at || f.cause.op.in != cause {
		return false // a callee does one of the two
	}
	if cause == nil || !x.sameOperand(f) {
		return false
	}
	causes, points := x.runs(cause), x.runs(f.at)
	if len(points) == 0 {
		return false
	}
	if (f.fault == closeOfClosed || f.fault == sendOnClosed) && f.op.operand == f.cause.op.operand && cause.Mode == ir.CallNow {
		// A channel stays closed, and a register keeps its value.
		dom := ir.NewDominators(x.fn)
		return !slices.ContainsFunc(points, func(p point) bool {
			return p.block == causes[0].block && p.index <= causes[0].index || !dom.Dominates(causes[0].block, p.block)
		})
	}
	return !slices.ContainsFunc(points, func(p point) bool {
		return !slices.ContainsFunc(causes, func(c point) bool { return undisturbed(x.fn, c, p) })
	})
}

// mayBeSure reports whether fn itself has the operations that [walker.proves] needs.
func mayBeSure(fn *ir.Func) bool {
	closes, sends := 0, 0
	for in := range fn.Instructions() {
		op := notPrimitive
		if in.Op == ir.OpCall && in.Mode != ir.CallDeferred {
			op = primitiveOf(in.Callee, in.Target())
		}
		switch {
		case op == mutexUnlock, op == mutexReadUnlock:
			return true
		case in.Op == ir.OpClose, op == builtinClose:
			closes++
		case in.Op == ir.OpSend, in.Op == ir.OpSelect:
			sends++
		}
	}
	return closes > 1 || closes > 0 && sends > 0
}

// A point is a place in the function.
type point struct {
	block *ir.Block
	index int
}

// runs returns where in takes effect: for a defer statement, before the returns.
func (x *walker) runs(in *ir.Instr) (points []point) {
	for _, b := range x.fn.Blocks {
		for i, other := range b.Instrs {
			switch {
			case in.Mode != ir.CallDefer && other == in, in.Mode == ir.CallDefer && other.Mode == ir.CallDeferred && other.Pos == in.Pos:
				points = append(points, point{b, i})
			case in.Mode == ir.CallDefer && other.Op == ir.OpRunDefers:
				return nil
			}
		}
	}
	return points
}

// undisturbed reports whether control gets to the point to only from the point
// from, with nothing between that could change an object or replace it.
func undisturbed(fn *ir.Func, from, to point) bool {
	for range fn.Blocks {
		for i := to.index - 1; i >= 0; i-- {
			if (point{to.block, i}) == from {
				return true
			}
			if !inert(fn, to.block.Instrs[i]) {
				return false
			}
		}
		if len(to.block.Preds) != 1 {
			break
		}
		to = point{to.block.Preds[0], len(to.block.Preds[0].Instrs)}
	}
	return false
}

// inert reports whether in runs no other code, waits for none, and stores no reference and no mutex.
func inert(fn *ir.Func, in *ir.Instr) bool {
	switch in.Op {
	case ir.OpCall:
		return in.Mode == ir.CallDefer
	case ir.OpStore:
		class := fn.Regs[in.Args[1]].Shape.Class
		return class != ir.Opaque && class <= ir.String
	case ir.OpSend, ir.OpRecv, ir.OpSelect, ir.OpRunDefers, ir.OpUpdate, ir.OpDelete, ir.OpClear, ir.OpAppend, ir.OpCopyInto:
		return false
	}
	return true
}

// sameOperand reports whether the code names one object in a failure and in its cause.
func (x *walker) sameOperand(f *failed) bool {
	if f.fault == unlockOfNew {
		root := x.fn.Regs[rootOf(x.fn, f.op.operand)].Def
		return root != nil && root.Op == ir.OpAlloc
	}
	var same func(a, b ir.Reg) bool
	same = func(a, b ir.Reg) bool {
		p, q := x.fn.Regs[a].Def, x.fn.Regs[b].Def
		return a == b || p != nil && q != nil && p.Op == q.Op && p.Field == q.Field &&
			(p.Op == ir.OpFieldAddr || p.Op == ir.OpField || p.Op == ir.OpLoad && x.sameMemory(p, q)) && same(p.Args[0], q.Args[0])
	}
	return same(f.op.operand, f.cause.op.operand)
}

// sameMemory reports whether two loads see the same memory, but for the closes and unlocks between them.
func (x *walker) sameMemory(a, b *ir.Instr) bool {
	p, q := x.runs(a)[0], x.runs(b)[0]
	between := p.block.Instrs[min(p.index, q.index, len(p.block.Instrs)):min(max(p.index, q.index), len(p.block.Instrs))]
	return p.block == q.block && !slices.ContainsFunc(between, func(in *ir.Instr) bool {
		op := primitiveOf(in.Callee, in.Target())
		return !inert(x.fn, in) && op != mutexUnlock && op != mutexReadUnlock
	})
}

// rootOf strips the selection of fields from the address r.
func rootOf(fn *ir.Func, r ir.Reg) ir.Reg {
	for def := fn.Regs[r].Def; def != nil && def.Op == ir.OpFieldAddr; def = fn.Regs[r].Def {
		r = def.Args[0]
	}
	return r
}
