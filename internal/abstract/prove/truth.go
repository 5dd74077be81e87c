package prove

import (
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
)

func (pr *prover) Compared(s *state.State, in *ir.Instr, result term) {
	pr.noteLateTest(s, in, result)
	if pr.truths != nil {
		pr.truths[in.Index] |= machine.Goal{Cond: ir.True, X: result}.Outcome(s)
	}
}

// Decided returns the value of the comparison in, if it is reached and has the same one for every caller.
func (p *Package) Decided(fn *ir.Func, in *ir.Instr) (value, ok bool) {
	f := p.analysed(fn)
	if f == nil || f.general.coarse {
		return false, false
	}
	truth := f.general.truths[in.Index]
	return truth == machine.MayPass, truth == machine.MayPass || truth == machine.MayFail
}

// NeverReturns reports whether the call in is known not to return.
func (p *Package) NeverReturns(in *ir.Instr) bool {
	if in.Callee == nil {
		return in.Method != nil && p.NoReturn(in.Method)
	}
	sum := p.Summary(in.Callee)
	return sum != nil && sum.Joined == nil
}
