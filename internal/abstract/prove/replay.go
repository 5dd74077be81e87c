package prove

import (
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

// Replay shows visit the invariants of fn for any caller, at every instruction
// that can be reached. It analyses fn again, and reports whether it could.
func (p *Package) Replay(fn *ir.Func, visit machine.Visitor) bool {
	f := p.analysed(fn)
	return f != nil && p.replay(f, f.general, general{p}, visit)
}

// ReplayContexts is like Replay, for each calling context of fn in turn. start
// gets a call that enters the context, or nil if there is just one, and returns its visitor.
func (p *Package) ReplayContexts(fn *ir.Func, start func(from *ir.Instr, anyCaller bool) machine.Visitor) {
	if f := p.analysed(fn); f != nil {
		for _, r := range p.runsOf(f) {
			p.replay(f, r, recorded{general{p}, r}, start(r.from, r.input == nil))
		}
	}
}

// recorded is the strategy that repeats the contexts of an earlier run.
type recorded struct {
	general
	run *run
}

func (rec recorded) enter(pr *prover, s *state.State, in *ir.Instr, t machine.Target) *summary.Summary {
	var found *unit
	for _, e := range rec.run.blocks[pr.Block.Index].calls {
		if e.site == in && e.callee.Func.Func == t.Fn {
			if e.unit == nil || found != nil && found != e.unit {
				return rec.general.enter(pr, s, in, t)
			}
			found = e.unit
		}
	}
	if found == nil {
		return rec.general.enter(pr, s, in, t)
	}
	return found.result
}

func (p *Package) replay(f *function, r *run, st strategy, visit machine.Visitor) (done bool) {
	if r.coarse {
		return false
	}
	p.guard(f.Func.Func, func() {
		defer p.space.Release(p.space.Mark())
		pr := p.newProver(f, st)
		pr.keepAll = true
		if r != f.general {
			pr.Fields = p.fields
		}
		if pr.solve(r.input).coarse {
			return
		}
		pr.Visitor = visit
		for b, in := range pr.invariants {
			if pr.Steps = 0; len(in) > 0 {
				pr.Transfer(b, in, func(int, partitions) {})
			}
		}
		done = true
	})
	return done
}

// Loops returns the invariants of fn for any caller, by the index of a loop's head.
// It reports false if fn has none, because it was over budget or its analysis failed.
func (p *Package) Loops(fn *ir.Func) (map[int]*state.State, bool) {
	f := p.analysed(fn)
	if f == nil || f.general == nil || f.general.coarse {
		return nil, false
	}
	return f.loops, true
}

func (pr *prover) loopInvariants() (loops map[int]*state.State) {
	for b, in := range pr.invariants {
		if len(in) > 0 && pr.fn.Order.IsHead(b) {
			if loops == nil {
				loops = map[int]*state.State{}
			}
			loops[b] = in[0].Clone()
		}
	}
	return loops
}
