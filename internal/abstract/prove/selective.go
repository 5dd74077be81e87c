package prove

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
)

// The selective strategy starts from the general summaries, which are fully
// context-sensitive but describe each function for any caller. Its
// pre-analysis rides along with them, over a domain of two values: an input is
// promising (non-negative, non-empty or not nil) or it is not. Every symbol
// carries the calls that it depends on. A call is selected when an unproven
// check depends on it and one of its inputs is promising, or may have become so.

// maxAccessor bounds the instructions of a method that does little more than read a field.
const maxAccessor = 16

func callBit(site *ir.Instr) uint32 { return 1 << (uint32(site.Index) * 0x9e3779b1 >> 27) }

// foresee is the pre-analysis of a call. It returns the calls on which its results will depend.
func (pr *prover) foresee(s *state.State, in *ir.Instr, t machine.Target) uint32 {
	callee, calls := pr.pkg.funcs[t.Fn], callBit(in)
	// An accessor may gain from the invariants of fields, and a function with deferred
	// closures from what they are given, whatever its own inputs.
	promising := len(in.Dsts) > 0 && (callee.Instrs <= maxAccessor && callee.Sig.Recv() != nil || len(in.Dsts) > 1 && callee.Recover != nil)
	consider := func(v term, class ir.Class) {
		switch r := s.Bounds(v); class {
		case ir.Int:
			promising = promising || r.Lo >= 0
		case ir.String, ir.Slice:
			promising = promising || r.Lo > 0
		case ir.Bool:
			promising = promising || r.Lo == r.Hi
		case ir.Interface, ir.Function:
			promising = promising || s.Info(v).Dyn != 0
		default:
			promising = promising || class.Nilable() && s.Info(v).Nil == nilness.NonNil && pr.fn.returnsReference(in)
		}
	}
	for i, v := range t.Args {
		consider(v, callee.Regs[callee.input(i)].Shape.Class)
		calls |= s.Info(v).Calls
	}
	if writes := pr.Effects.Of(t.Fn); len(writes.Locs) > 0 {
		s.Cells(func(p state.Place, v term) {
			if writes.Clobbers(p.Loc) {
				consider(v, p.Loc.Class())
			}
		})
		s.NoteWriter(calls)
	}
	if promising {
		pr.blocks[pr.Block.Index].promising |= callBit(in)
	}
	return calls
}

func (f *function) input(i int) ir.Reg {
	if i < len(f.Params) {
		return f.Params[i]
	}
	return f.Free[i-len(f.Params)]
}

func (f *function) returnsReference(call *ir.Instr) bool {
	return slices.ContainsFunc(call.Dsts, func(r ir.Reg) bool { return f.Facts[r].Shape.Class == ir.Pointer })
}

// selection returns the calls of r that deserve a context of their own. If the
// function's own input is known, that of any call may have become promising.
func (r *run) selection(informed bool) uint32 {
	if informed {
		return r.wanted
	}
	return r.wanted & r.promising
}
