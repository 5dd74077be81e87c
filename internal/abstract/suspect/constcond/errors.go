package constcond

import (
	"fmt"
	"go/token"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
	"github.com/absvet/absvet/internal/verdict"
)

// lateErrorTest reports in, of block b, if it asks which error something is
// where an earlier test has left only nil, as err == io.EOF does after a return
// for every error. The invariants do not decide it, for they allow io.EOF to be nil.
func (f *function) lateErrorTest(b *ir.Block, in *ir.Instr) (verdict.Verdict, bool) {
	if !f.classifiesError(in) {
		return verdict.Verdict{}, false
	}
	test := f.leavesOnlyNil(b, in.Args[0])
	if test == nil {
		return verdict.Verdict{}, false
	}
	e, text := f.Source.Expr(in.Pos)
	earlier, earlierText := f.Source.Expr(test.Pos)
	if e == nil || earlier == nil {
		return verdict.Verdict{}, false
	}
	if in.Op == ir.OpBinary && !isWritten(e, in) {
		text = "case " + text
	}
	return verdict.Verdict{
		Level: f.Options.Suspicion(), Evidence: "invariant", Func: f.Short, Pos: e.Pos(), End: e.End(),
		Message: fmt.Sprintf("%s is always %t: the error is nil here", text, in.Token == token.NEQ),
		Trace:   []verdict.Step{{Pos: earlier.Pos(), Text: fmt.Sprintf("only where %s is %t does control get there", earlierText, test.Token == token.EQL)}},
	}, true
}

// classifiesError reports whether in compares an error with a package-level one, or is a call like errors.Is.
func (f *function) classifiesError(in *ir.Instr) bool {
	switch {
	case in.Op == ir.OpCall && in.Callee != nil:
		return model.Has(in.Target(), model.ExaminesError) &&
			(len(in.Args) < 2 || f.isGlobal(in.Args[1]) || model.Has(in.Target(), model.ExaminesType))
	case in.Compares():
		return ir.IsError(f.Regs[in.Args[0]].Type) && f.isGlobal(in.Args[1])
	}
	return false
}

func (f *function) isGlobal(r ir.Reg) bool {
	load := f.Regs[r].Def
	return load != nil && load.Op == ir.OpLoad && f.Regs[load.Args[0]].Kind == ir.RegGlobal
}

// leavesOnlyNil returns a test for nil on the only way into b that r must have passed as nil, or nil if there is none.
func (f *function) leavesOnlyNil(b *ir.Block, r ir.Reg) *ir.Instr {
	const maxDistance = 16
	for range maxDistance {
		if len(b.Preds) != 1 {
			break
		}
		for _, e := range b.Preds[0].Succs {
			test := f.Regs[e.Cond].Def
			if e.To == b && test != nil && isNilTest(f.Func, test) && test.Args[0] == r && e.Holds == (test.Token == token.EQL) {
				return test
			}
		}
		b = b.Preds[0]
	}
	return nil
}
