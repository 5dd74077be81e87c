package suspect

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
	"github.com/absvet/absvet/internal/verdict/trace"
)

// Origin returns the steps that explain a tag of fn.
func (q *Inquiry) Origin(fn *ir.Func, tag state.Tag) []verdict.Step {
	return trace.Placed(q.origin(fn, tag, trace.MaxNested))
}

// origin returns the steps by which the evidence of a tag arises, innermost first.
func (q *Inquiry) origin(fn *ir.Func, tag state.Tag, depth int) []verdict.Step {
	why := q.Reason(fn, tag)
	switch {
	case why == nil:
		return nil
	case why.Phi != ir.NoReg:
		name := cmp.Or(why.Func.Regs[why.Phi].Name, "the value")
		return []verdict.Step{{Pos: q.Source.Origin(why.Func, why.Phi, why.Block), Text: name + " is " + ConstantText(why.Func, why.Value) + " here"}}
	case why.Instr == nil:
		pos, text := q.Condition(why.Func, why.Block, why.Holds)
		if text == "" {
			return loopStep(why.Block)
		}
		if summary.KindOf(tag) == summary.Guard && why.Func.Regs[why.Block.Succs[0].Cond].Def != nil {
			return []verdict.Step{{Pos: pos, Text: "the test ensures only that " + text}}
		}
		return []verdict.Step{{Pos: pos, Text: "the code expects a case where " + text}}
	case why.Instr.Op == ir.OpCall && why.Value == ir.NoReg:
		var steps []verdict.Step
		if why.Note == "" && depth > 0 && why.Callee != nil && len(why.Callee.Blocks) > 0 {
			steps = q.origin(why.Callee, why.Inner, depth-1)
		}
		call := q.Source.Call(why.Instr.Pos)
		return append(steps, verdict.Step{Pos: call.Pos, Text: q.returns(why, summary.KindOf(tag), len(steps) > 0)})
	}
	return []verdict.Step{q.made(why)}
}

// loopStep describes the test of a range loop, which has no source of its own.
func loopStep(b *ir.Block) []verdict.Step {
	for _, block := range [...]*ir.Block{b, b.Succs[0].To} {
		for _, in := range block.Instrs {
			if in.Pos.IsValid() {
				return []verdict.Step{{Pos: in.Pos, Text: "the range loop goes up to the last index that it saw at its start"}}
			}
		}
	}
	return nil
}

// returns says what a call brings. explained says that the steps before show the callee's side.
func (q *Inquiry) returns(why *Reason, kind summary.Kind, explained bool) string {
	call := q.Source.Call(why.Instr.Pos)
	name := cmp.Or(call.Fun, "the call")
	if why.Note != "" {
		note := why.Note
		for i, arg := range call.Args {
			note = strings.ReplaceAll(note, "{"+strconv.Itoa(i)+"}", arg)
		}
		if why.Callee != nil {
			name = why.Callee.Short
		}
		return name + " " + note
	}
	switch kind {
	case summary.Failure:
		return name + " returns " + zeroText(why) + " when it fails"
	case summary.Discarded:
		return name + " may fail, and its last result is discarded"
	case summary.Guard:
		if explained {
			return name + " ensures no more than that"
		}
		return "the tests in " + name + " let this value through"
	case summary.Unset:
		return name + " may leave it unset"
	case summary.MapMiss:
		return name + " returns the zero value for a missing key"
	}
	return name + " may return " + zeroText(why)
}

// zeroText names the bad value that a call returns.
func zeroText(why *Reason) string {
	dsts := why.Instr.Dsts
	for _, r := range dsts[:max(len(dsts)-1, min(len(dsts), 1))] {
		if why.Func.Regs[r].Shape.Class.Nilable() {
			return "nil"
		}
	}
	return "this value"
}

// made describes an instruction that makes or hands on the value.
func (q *Inquiry) made(why *Reason) verdict.Step {
	fn, in := why.Func, why.Instr
	step := verdict.Step{Pos: in.Pos}
	_, text := q.Source.Expr(in.Pos)
	switch in.Op {
	case ir.OpReturn:
		if why.Value == ir.NoReg {
			step.Text = fmt.Sprintf("%s may return %t here", fn.Short, why.Holds)
		} else {
			step.Text = fn.Short + " returns " + ConstantText(fn, why.Value) + " here"
		}
	case ir.OpStore:
		step.Text = cmp.Or(strings.TrimPrefix(q.Source.Name(fn, in.Args[0]), "&"), "the value") + " is set to " + ConstantText(fn, why.Value) + " here"
	case ir.OpCall:
		step.Text = ConstantText(fn, why.Value) + " is passed here"
	case ir.OpAlloc:
		step.Text = "this literal leaves it at its zero value"
		if name := fn.Regs[in.Dst()].Name; name != "" {
			step.Text = name + " starts as its zero value"
		}
	case ir.OpLookup:
		step.Text = cmp.Or(text, "the lookup") + " is nil if the key is absent"
	case ir.OpRecv:
		step.Text = cmp.Or(text, "the receive") + " is nil if the channel is closed"
	case ir.OpLoad:
		step.Text = why.Note
	case ir.OpUnbox:
		step.Text = cmp.Or(text, "the assertion") + " is nil if the type differs"
	case ir.OpConvert:
		step.Text = cmp.Or(text, "the conversion") + " is 0 for a fraction, which the test for 0 lets through"
	default:
		step.Text = "the slice is made empty here"
	}
	return step
}

// ConstantText names the constant in register r.
func ConstantText(fn *ir.Func, r ir.Reg) string {
	switch info := &fn.Regs[r]; {
	case info.Const != nil:
		return info.Const.String()
	case info.Shape.Class.Nilable():
		return "nil"
	case info.Shape.Class == ir.Int:
		return "0"
	}
	return "the zero value"
}
