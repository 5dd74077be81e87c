package prove

import (
	"iter"
	"slices"

	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

// ReplayContexts analyses fn again for each of its calling contexts, and shows the invariant at
// every instruction that can be reached. start gets a call that enters the context, or nil if
// there is just one, and returns its visitor.
func (p *Package) ReplayContexts(fn *ir.Func, start func(from *ir.Instr, anyCaller bool) machine.Visitor) {
	if f := p.analysed(fn); f != nil {
		covers := p.coversOf(f)
		for _, r := range covers[len(covers)-1] {
			p.replay(f, r, start(r.from, r.input == nil))
		}
	}
}

// Admits reports whether fits accepts what holds at the start of fn in some calling context, or nothing is known there.
func (p *Package) Admits(fn *ir.Func, fits func(machine.View) bool) bool {
	f := p.analysed(fn)
	if f == nil {
		return true
	}
	space := state.Scratch()
	defer space.Close()
	covers, m, seen := p.coversOf(f), p.NewMachine(f.Func, nil, space), false
	for _, r := range covers[len(covers)-1] {
		if entry := m.Entry(r.input); entry != nil {
			if seen = true; fits(m.AtEntry(entry)) {
				return true
			}
		}
	}
	return !seen
}

// Replays yields, for each depth of contexts, a function that shows visit the invariants in all
// of them and reports whether it could. Each covers every call of fn, and the last is the finest.
func (p *Package) Replays(fn *ir.Func) iter.Seq[func(visit machine.Visitor) bool] {
	return func(yield func(func(machine.Visitor) bool) bool) {
		f := p.analysed(fn)
		if f == nil {
			return
		}
		covers := p.coversOf(f)
		for _, runs := range covers[min(1, len(covers)-1):] {
			if !yield(func(visit machine.Visitor) bool {
				return !slices.ContainsFunc(runs, func(r *run) bool { return !p.replay(f, r, visit) })
			}) {
				return
			}
		}
	}
}

// recorded is the strategy that repeats the contexts of an earlier run.
type recorded struct {
	general
	calls map[*ir.Instr][]entrance // by site
}

func (rec recorded) enter(pr *prover, s *state.State, in *ir.Instr, t machine.Target) *summary.Summary {
	var found *unit
	for _, e := range rec.calls[in] {
		if e.callee.Func.Func == t.Fn {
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

func (p *Package) replay(f *function, r *run, visit machine.Visitor) (done bool) {
	if r.coarse {
		return false
	}
	p.guard(f.Func.Func, func() {
		space := state.Scratch()
		defer space.Close()
		calls := map[*ir.Instr][]entrance{}
		for _, e := range r.calls {
			calls[e.site] = append(calls[e.site], e)
		}
		pr := p.newProver(f, recorded{calls: calls}, space)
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
	if f == nil || f.general.coarse {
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
