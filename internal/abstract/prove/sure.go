package prove

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

// FailsFrom reports whether the prover shows that the operation at the end of
// where fails whenever it is reached from call, an instruction of fn.
func (p *Package) FailsFrom(fn *ir.Func, call *ir.Instr, where *summary.Where) (fails bool) {
	p.guard(fn, func() {
		fails = p.outcomeAt(&summary.Where{Func: fn, Instr: call, Next: where}, nil) == machine.MayFail
	})
	return fails
}

// outcomeAt returns what may happen at the end of a chain of calls, whose first function has the input.
func (p *Package) outcomeAt(where *summary.Where, input *state.State) machine.Outcome {
	f := p.analysed(where.Func)
	if f == nil {
		return machine.MayPass | machine.MayFail
	}
	space := state.Scratch()
	defer space.Close()
	w := &watcher{where: where}
	r := p.newProver(f, w, space).solve(input)
	if where.Next == nil {
		return r.outcomes[where.Instr.Index]
	}
	if w.entrances == nil {
		return 0
	}
	return p.outcomeAt(where.Next, p.joinInputs(f, w.entrances))
}

// A watcher is the general strategy, but keeps the inputs of one call.
type watcher struct {
	general
	where     *summary.Where
	entrances []entrance
}

func (w *watcher) enter(pr *prover, s *state.State, in *ir.Instr, t machine.Target) *summary.Summary {
	if in == w.where.Instr && w.where.Next != nil && t.Fn == w.where.Next.Func {
		w.entrances = append(w.entrances, entrance{site: in, callee: pr.pkg.funcs[t.Fn], input: pr.inputOf(s, t)})
	}
	return w.general.enter(pr, s, in, t)
}

// An inputGoal is a goal on constants and on the function's inputs as they came.
type inputGoal struct {
	x, y  term // a Var is one more than the number of an input
	valid bool
}

func onInputs(g machine.Goal, inputs []term) inputGoal {
	out := inputGoal{x: g.X, y: g.Y, valid: true}
	for _, t := range [...]*term{&out.x, &out.y} {
		if t.Var == 0 {
			continue
		}
		i := slices.IndexFunc(inputs, func(input term) bool { return input.Var == t.Var })
		if i < 0 {
			return inputGoal{}
		}
		*t = term{Var: zone.Var(i + 1), Off: t.Off - inputs[i].Off}
	}
	return out
}

// noteOperands remembers the goal of a check, as long as it is the same of the inputs on every path.
func (pr *prover) noteOperands(s *state.State, in *ir.Instr, g machine.Goal) {
	if pr.goals == nil || pr.coarse {
		return
	}
	now := onInputs(g, s.Roots[:len(pr.fn.Inputs)])
	if old, seen := pr.goals[in]; seen && old != now {
		now = inputGoal{}
	}
	pr.goals[in] = now
}

// Exact reports whether the operands of a precondition of fn are those of its operation on every path.
func (p *Package) Exact(fn *ir.Func, n *summary.Need) bool {
	inputs := len(n.State.Roots) - 2
	g := onInputs(machine.Goal{X: n.State.Roots[inputs], Y: n.State.Roots[inputs+1]}, n.State.Roots[:inputs])
	return g.valid && g == p.funcs[fn].goals[n.Where.Instr]
}
