package suspect

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

func (se *searcher) Leave(s *state.State, in *ir.Instr) {
	if len(se.returns) >= 16*maxWitnesses {
		return
	}
	roots := se.Results(s, in)
	n := len(in.Args)
	if n == 0 || se.fn.Facts[in.Args[n-1]].Shape.Class != ir.Bool {
		se.witness(s, in, roots)
		return
	}
	for _, want := range [...]bool{true, false} {
		side := se.Space.Borrow(s)
		if side.AssumeTruth(roots[len(roots)-1], want, se.reason(side, summary.Guard, Reason{Instr: in, Holds: want})) {
			se.witness(side, in, roots)
		}
		se.Space.Return(side)
	}
}

// witness keeps a path that returns, with its evidence graded.
func (se *searcher) witness(s *state.State, in *ir.Instr, roots []term) {
	failed := false
	if n := len(in.Args); n > 1 {
		last := roots[len(roots)-1]
		if ir.IsError(se.fn.Sig.Results().At(n - 1).Type()) {
			// An unknown error beside a nil is meant not to be nil itself.
			if slices.ContainsFunc(roots[len(roots)-n:len(roots)-1], func(t term) bool { return s.Info(t).NilTag > state.Tested }) &&
				s.Info(last).Nil == nilness.Top {
				s.AssumeNil(last, false, zone.Loose)
			}
			failed = s.Info(last).Nil == nilness.NonNil
		} else {
			failed = se.fn.Facts[in.Args[n-1]].Shape.Class == ir.Bool && s.Bounds(last).Hi == 0 &&
				(n == 2 || slices.Contains([]string{"", "ok", "found"}, se.fn.Sig.Results().At(n-1).Name()))
		}
	}
	s.ForgetElements()
	out := se.Space.Project(s, roots)
	// A test of the caller's own values is no evidence about them, unless testing them is the function's job.
	validates := len(in.Args) == 1 && verdictType(se.fn.Sig.Results().At(0).Type())
	out.Demote(validates)
	out.Retag(func(t state.Tag) state.Tag { return se.returned(in, t, failed, validates) })
	se.returns = append(se.returns, out)
}

// witnesses returns the paths that a caller should consider, if any of them has evidence.
func (se *searcher) witnesses() []summary.Case {
	var cases []summary.Case
	telling := se.onlyWitnesses()
	for _, s := range se.choose(se.returns, maxWitnesses) {
		s.Tags(func(state.Tag) { telling = true })
		cases = append(cases, summary.Case{State: se.Keep(s)})
	}
	if !telling {
		return nil
	}
	return cases
}

// maxExitBlocks bounds the functions whose witnesses can stand for all their returns.
const maxExitBlocks = 12

// onlyWitnesses reports whether the function's job is to end the program: always, or unless an error or a condition allows.
func (se *searcher) onlyWitnesses() bool {
	return se.exits && se.Steps <= se.Limit && len(se.fn.Blocks) <= maxExitBlocks &&
		(len(se.returns) == 0 || slices.ContainsFunc(se.fn.Params, func(r ir.Reg) bool { return verdictType(se.fn.Regs[r].Type) }))
}
