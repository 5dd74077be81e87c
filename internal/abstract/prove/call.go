package prove

import (
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

func (pr *prover) Later(s *state.State, in *ir.Instr) {
	targets, complete := pr.Resolve(s, in)
	pr.vet(s, in, targets, complete)
	for _, t := range targets {
		if callee := pr.pkg.funcs[t.Fn]; callee != nil {
			then := pr.lasting(s)
			pr.strategy.enter(pr, then, in, t)
			pr.Space.Return(then)
		} else if t.Fn != nil {
			if t.Sum = pr.summaryOf(t.Fn); t.Sum != nil {
				pr.requirements(s, in, t, false)
			}
		}
	}
}

func (pr *prover) Call(s *state.State, in *ir.Instr, k machine.Continuation) {
	targets, complete := pr.Resolve(s, in)
	if in.Mode != ir.CallDeferred {
		pr.vet(s, in, targets, complete)
	}
	known := complete
	for i := range targets {
		t := &targets[i]
		switch {
		case pr.pkg.funcs[t.Fn] != nil:
			t.Sum = pr.strategy.enter(pr, s, in, *t)
			// A contract holds inside its own package too, and knows more than can be derived.
			if given := pr.External(t.Fn.Object); given != nil && len(given.Needs) == 0 && (given.Joined == nil || pr.Effects.Of(t.Fn).Anything) {
				t.Sum = given
			}
		case t.Fn != nil:
			t.Sum = pr.summaryOf(t.Fn)
		}
		known = known && t.Sum != nil
	}
	if known && len(targets) == 1 && !pr.requirements(s, in, targets[0], !in.Overtakes) {
		return
	}
	known = known && !in.Overtakes // that it returns must not prove the checks that may precede it
	var calls uint32
	if len(targets) == 1 && pr.pkg.funcs[targets[0].Fn] != nil {
		calls = pr.foresee(s, in, targets[0])
	}
	pr.CallEffects(s, in, targets, complete)
	if !known || len(targets) > 1 && (len(in.Dsts) == 0 || k.Forks*len(targets) > machine.MaxForks) {
		pr.UnknownResults(s, in)
		pr.Resume(s, k)
		return
	}
	im := state.Import{Calls: calls}
	if t := targets[0]; len(targets) == 1 && (len(t.Sum.Cases) <= 1 || len(in.Dsts) == 0) {
		pr.returnJoined(s, in, t, &im, k)
		return
	}
	var alts []machine.Alternative
	for _, t := range targets {
		cases := t.Sum.Cases
		if len(targets) > 1 && len(cases) > 1 {
			cases = []summary.Case{{State: t.Sum.Joined}}
		}
		for _, c := range cases {
			after := pr.Space.Borrow(s)
			pr.Steps += after.Size() + c.Size()
			if results, ok := pr.ReturnBy(after, c.State, t, &im); ok {
				pr.NoteMatch(after, in, t, c.Match)
				alts = append(alts, machine.Alternative{State: after, Results: results})
			} else {
				pr.Space.Return(after)
			}
		}
	}
	if len(targets) == 1 && len(alts) > 1 && (k.Forks*len(alts) > machine.MaxForks || !pr.fn.Tests(in.Dsts) && !targets[0].Sum.Contract) {
		pr.Discard(alts)
		pr.returnJoined(s, in, targets[0], &im, k)
		return
	}
	pr.ProceedEach(in, alts, k)
}

func (pr *prover) returnJoined(s *state.State, in *ir.Instr, t machine.Target, im *state.Import, k machine.Continuation) {
	if t.Sum.Joined == nil {
		return
	}
	pr.Steps += t.Sum.Joined.Size()
	if results, ok := pr.ReturnBy(s, t.Sum.Joined, t, im); ok {
		pr.Proceed(s, in, results, k)
	}
}

// requirements judges a call of a function whose contract has some, and reports whether it may return.
func (pr *prover) requirements(s *state.State, in *ir.Instr, t machine.Target, now bool) bool {
	if !t.Sum.Contract || len(t.Sum.Needs) == 0 {
		return true
	}
	// The call passes only if it meets them all.
	outcome := machine.MayPass
	defer func() { pr.outcomes[in.Index] |= outcome }()
	for _, n := range t.Sum.Needs {
		operands, ok := pr.ReturnBy(s, n.State, t, new(state.Import))
		if !ok {
			return false
		}
		g := machine.NewGoal(n.Cond, operands[0], operands[1])
		o := g.Outcome(s)
		if outcome = outcome&o&machine.MayPass | (outcome|o)&machine.MayFail; o&machine.MayFail != 0 {
			pr.blocks[pr.Block.Index].wanted |= s.Info(g.X).Calls | s.Info(g.Y).Calls
		}
		if now && !g.Assume(s) {
			return false
		}
	}
	return true
}
