package interp

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

func (pr *prover) later(s *state.State, in *ir.Instr) {
	targets, complete := pr.resolve(s, in)
	pr.vet(s, in, targets, complete)
	for _, t := range targets {
		if callee := pr.funcs[t.fn]; callee != nil {
			// By the time that it runs, only what nothing writes again is the same.
			then := pr.space.Borrow(s)
			then.ForgetCells(func(l effects.Loc, _ term) bool { return !pr.Effects.Final(l.Owner()) })
			pr.strategy.enter(pr, then, in, t)
			pr.space.Return(then)
		} else if t.fn != nil {
			if t.sum = pr.Summary(t.fn); t.sum != nil {
				pr.requirements(s, in, t, false)
			}
		}
	}
}

func (pr *prover) call(s *state.State, in *ir.Instr, k continuation) {
	targets, complete := pr.resolve(s, in)
	if in.Mode != ir.CallDeferred {
		pr.vet(s, in, targets, complete)
	}
	known := complete
	for i := range targets {
		t := &targets[i]
		switch {
		case pr.funcs[t.fn] != nil:
			t.sum = pr.strategy.enter(pr, s, in, *t)
			// A contract holds inside its own package too, and knows more than can be derived.
			if given := pr.externalSummary(t.fn.Object); given != nil && len(given.Needs) == 0 && (given.Joined == nil || pr.Effects.Of(t.fn).Anything) {
				t.sum = given
			}
		case t.fn != nil:
			t.sum = pr.Summary(t.fn)
		}
		known = known && t.sum != nil
	}
	if known && len(targets) == 1 && !pr.requirements(s, in, targets[0], !in.Overtakes) {
		return
	}
	known = known && !in.Overtakes // that it returns must not prove the checks that may precede it
	var calls uint32
	if len(targets) == 1 && pr.funcs[targets[0].fn] != nil {
		calls = pr.foresee(s, in, targets[0])
	}
	pr.callEffects(s, in, targets, complete)
	if !known || len(targets) > 1 && (len(in.Dsts) == 0 || k.forks*len(targets) > maxForks) {
		pr.unknownResults(s, in)
		pr.resume(s, k)
		return
	}
	im := state.Import{Calls: calls}
	if t := targets[0]; len(targets) == 1 && (len(t.sum.Cases) <= 1 || len(in.Dsts) == 0) {
		pr.returnJoined(s, in, t, &im, k)
		return
	}
	var alts []alternative
	for _, t := range targets {
		cases := t.sum.Cases
		if len(targets) > 1 && len(cases) > 1 {
			cases = []summary.Case{{State: t.sum.Joined}}
		}
		for _, c := range cases {
			after := pr.space.Borrow(s)
			pr.steps += after.Size() + c.Size()
			if results, ok := pr.returnBy(after, c.State, t, &im); ok {
				pr.noteMatch(after, in, t, c.Match)
				alts = append(alts, alternative{after, results})
			} else {
				pr.space.Return(after)
			}
		}
	}
	if len(targets) == 1 && len(alts) > 1 && (k.forks*len(alts) > maxForks || !pr.fn.tests(in.Dsts) && !targets[0].sum.Contract) {
		pr.discard(alts)
		pr.returnJoined(s, in, targets[0], &im, k)
		return
	}
	pr.proceedEach(in, alts, k)
}

func (pr *prover) returnJoined(s *state.State, in *ir.Instr, t target, im *state.Import, k continuation) {
	if t.sum.Joined == nil {
		return
	}
	pr.steps += t.sum.Joined.Size()
	if results, ok := pr.returnBy(s, t.sum.Joined, t, im); ok {
		pr.proceed(s, in, results, k)
	}
}

// tests reports whether the function branches on one of regs.
func (f *function) tests(regs []ir.Reg) bool {
	return slices.ContainsFunc(regs, func(r ir.Reg) bool { return f.regs[r].lastTest != 0 })
}

// requirements judges a call of a function whose contract has some, and reports whether it may return.
func (pr *prover) requirements(s *state.State, in *ir.Instr, t target, now bool) bool {
	if !t.sum.Contract || len(t.sum.Needs) == 0 {
		return true
	}
	// The call passes only if it meets them all.
	outcome := MayPass
	defer func() { pr.outcomes[in.Index] |= outcome }()
	for _, n := range t.sum.Needs {
		operands, ok := pr.returnBy(s, n.State, t, new(state.Import))
		if !ok {
			return false
		}
		g := newGoal(n.Cond, operands[0], operands[1])
		o := g.outcome(s)
		if outcome = outcome&o&MayPass | (outcome|o)&MayFail; o&MayFail != 0 {
			pr.blocks[pr.block.Index].wanted |= s.Info(g.x).Calls | s.Info(g.y).Calls
		}
		if now && !g.assume(s) {
			return false
		}
	}
	return true
}
