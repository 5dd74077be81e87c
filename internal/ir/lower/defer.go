package lower

import (
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/absvet/absvet/internal/ir"
)

// maxInlineDefers bounds the calls that are spelled out before one return,
// so that the IR stays linear in the source.
const maxInlineDefers = 16

// A pending is a stack of deferred calls. Each defer statement has one, so
// that two paths have the same stack just if they have the same pointer.
type pending struct {
	below *pending
	depth int
	call  *ir.Instr
}

// A deferPlan says which calls are pending at the end of each block.
type deferPlan struct {
	pushes    map[*ssa.Defer]*pending
	atExit    []*pending // by block
	uncertain *pending   // stands for any stack
}

// planDefers propagates the stack of deferred calls through the function.
func (b *body) planDefers() {
	if b.src.Recover == nil {
		return
	}
	b.fn.LoopDefers = loopDefers(b.src)
	plan := &deferPlan{make(map[*ssa.Defer]*pending), make([]*pending, len(b.src.Blocks)), new(pending)}
	b.defers = plan

	atEntry := make([]*pending, len(b.src.Blocks))
	atEntry[0] = new(pending)
	if b.fn.LoopDefers {
		atEntry[0] = plan.uncertain
	}
	for work := []*ssa.BasicBlock{b.src.Blocks[0]}; len(work) > 0; {
		block := work[len(work)-1]
		work = work[:len(work)-1]
		stack := atEntry[block.Index]
		for _, in := range block.Instrs {
			if d, ok := in.(*ssa.Defer); ok {
				stack = plan.push(stack, d)
			}
		}
		plan.atExit[block.Index] = stack
		for _, succ := range block.Succs {
			switch old := atEntry[succ.Index]; old {
			case stack, plan.uncertain:
				continue
			case nil:
				atEntry[succ.Index] = stack
			default:
				atEntry[succ.Index] = plan.uncertain
			}
			work = append(work, succ)
		}
	}
}

func (p *deferPlan) push(stack *pending, d *ssa.Defer) *pending {
	if stack == p.uncertain || stack.depth == maxInlineDefers {
		return p.uncertain
	}
	p.pushes[d] = &pending{below: stack, depth: stack.depth + 1}
	return p.pushes[d]
}

// loopDefers reports whether a range-over-func loop of fn has a defer statement.
func loopDefers(fn *ssa.Function) bool {
	return slices.ContainsFunc(fn.AnonFuncs, func(inner *ssa.Function) bool {
		if _, ok := inner.Syntax().(*ast.RangeStmt); !ok {
			return false
		}
		return loopDefers(inner) || slices.ContainsFunc(inner.Blocks, has[*ssa.Defer])
	})
}

func has[T ssa.Instruction](block *ssa.BasicBlock) bool {
	return slices.ContainsFunc(block.Instrs, func(in ssa.Instruction) bool { _, ok := in.(T); return ok })
}

func (b *body) deferCall(d *ssa.Defer) {
	call := b.call(d.Common(), ir.CallDefer)
	if b.defers != nil && b.defers.pushes[d] != nil {
		b.defers.pushes[d].call = call
	}
}

// runDefers lowers the step before a return, after which a block defers nothing more.
func (b *body) runDefers() {
	if b.defers == nil {
		return // every defer statement is unreachable
	}
	stack := b.defers.atExit[b.block.Index]
	if stack == b.defers.uncertain {
		b.emit(ir.OpRunDefers)
		return
	}
	for ; stack.depth > 0; stack = stack.below {
		call := stack.call
		in := b.emit(ir.OpCall, call.Args...)
		in.Mode, in.Detail, in.Pos = ir.CallDeferred, call.Detail, call.Pos
	}
}

// restoreRunDefers returns the instructions of a block. go/ssa drops RunDefers
// from a function whose only defer statements are in range-over-func loops; it
// belongs before the loads of the results.
func (b *body) restoreRunDefers(block *ssa.BasicBlock) []ssa.Instruction {
	if !b.fn.LoopDefers || block == b.src.Recover || !has[*ssa.Return](block) || has[*ssa.RunDefers](block) {
		return block.Instrs
	}
	at := len(block.Instrs) - 1
	for ; at > 0; at-- {
		if load, ok := block.Instrs[at-1].(*ssa.UnOp); !ok || load.Op != token.MUL || load.Pos().IsValid() {
			break
		}
	}
	return slices.Insert(slices.Clone(block.Instrs), at, ssa.Instruction(new(ssa.RunDefers)))
}
