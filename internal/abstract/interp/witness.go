package interp

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

func (se *searcher) leave(s *state.State, in *ir.Instr) {
	if len(se.returns) >= 16*maxWitnesses {
		return
	}
	roots := se.results(s, in)
	n := len(in.Args)
	if n == 0 || se.fn.regs[in.Args[n-1]].shape.Class != ir.Bool {
		se.witness(s, in, roots)
		return
	}
	for _, want := range [...]bool{true, false} {
		side := se.space.Borrow(s)
		if side.AssumeTruth(roots[len(roots)-1], want, se.reason(side, summary.Guard, Reason{Instr: in, Holds: want})) {
			se.witness(side, in, roots)
		}
		se.space.Return(side)
	}
}

// witness keeps a path that returns, with its evidence graded.
func (se *searcher) witness(s *state.State, in *ir.Instr, roots []term) {
	failed := false
	if n := len(in.Args); n > 1 {
		last := roots[len(roots)-1]
		if isError(se.fn.Sig.Results().At(n - 1).Type()) {
			// An unknown error beside a nil is meant not to be nil itself.
			if slices.ContainsFunc(roots[len(roots)-n:len(roots)-1], func(t term) bool { return s.Info(t).NilTag > state.Tested }) &&
				s.Info(last).Nil == nilness.Top {
				s.AssumeNil(last, false, zone.Loose)
			}
			failed = s.Info(last).Nil == nilness.NonNil
		} else {
			failed = se.fn.regs[in.Args[n-1]].shape.Class == ir.Bool && s.Bounds(last).Hi == 0 &&
				(n == 2 || slices.Contains([]string{"", "ok", "found"}, se.fn.Sig.Results().At(n-1).Name()))
		}
	}
	s.ForgetElements()
	out := se.space.Project(s, roots)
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
		cases = append(cases, summary.Case{State: se.keep(s)})
	}
	if !telling {
		return nil
	}
	return cases
}

// returned grades evidence that the function returns by the instruction in.
// failed says that it also returns an error or a false ok, and validates that it returns only such a verdict.
func (se *searcher) returned(in *ir.Instr, tag state.Tag, failed, validates bool) state.Tag {
	why := se.Reason(tag)
	switch summary.KindOf(tag) {
	case summary.Source:
		if failed {
			return summary.NewTag(summary.Failure, summary.ID(tag), summary.IsWeak(tag))
		}
		// A bare nil or -1 usually means "not found", to callers that know that it is there.
		if why.Instr == in && (len(in.Args) == 1 && se.fn.endsLoop(se.block) || len(in.Args) == 2 && isError(se.fn.Regs[in.Args[1]].Type) && se.fn.isZero(in.Args[1])) {
			return summary.NewTag(summary.NotFound, summary.ID(tag), true)
		}
		if len(se.fn.Blocks) > 1 {
			return summary.Weaken(tag)
		}
	case summary.NotFound:
		return summary.NewTag(summary.Source, summary.ID(tag), true)
	case summary.Unset:
		if len(se.fn.Blocks) > 1 {
			return summary.Weaken(tag)
		}
	case summary.Failure:
		if !failed && len(in.Args) < 2 {
			return summary.Weaken(tag)
		}
	case summary.Documented:
		if !failed {
			return summary.Weaken(tag)
		}
	case summary.Contradiction:
		return summary.Weaken(tag)
	case summary.Guard:
		// Two calls away, a test was written for other callers. One that clamps a result is a fallback.
		if why.Instr != nil && why.Instr.Op == ir.OpCall || why.Block != nil && se.fn.strided(why.Block) ||
			!validates && (why.Entry || why.Block != nil && !se.fn.scansOrLimits(why.Block)) {
			return summary.Weaken(tag)
		}
	}
	return tag
}

// maxExitBlocks bounds the functions whose witnesses can stand for all their returns.
const maxExitBlocks = 12

// onlyWitnesses reports whether the function's job is to end the program: always, or unless an error or a condition allows.
func (se *searcher) onlyWitnesses() bool {
	return se.exits && se.steps <= se.limit && len(se.fn.Blocks) <= maxExitBlocks &&
		(len(se.returns) == 0 || slices.ContainsFunc(se.fn.Params, func(r ir.Reg) bool { return verdictType(se.fn.Regs[r].Type) }))
}
