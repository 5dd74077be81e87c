package interp

import (
	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

// A Visitor sees the state just before an instruction, once for each partition or path.
type Visitor func(v View, in *ir.Instr)

// A View reads a state, during one call of a Visitor. It knows the registers
// that are live at the start of the block, and those defined in it so far.
type View struct {
	m *machine
	s *state.State
}

// Block returns the block that is running.
func (v View) Block() *ir.Block { return v.m.block }

// Range returns the bounds of an integer or a bool, or of the length of a
// string or a slice. Under Explore, their tags are the evidence for them.
func (v View) Range(r ir.Reg) zone.Range { return v.s.Range(v.m.val(v.s, r)) }

// Diff returns the bounds of x - y.
func (v View) Diff(x, y ir.Reg) zone.Range { return v.s.Diff(v.m.val(v.s, x), v.m.val(v.s, y)) }

// NonZero reports whether the integer r is never 0.
func (v View) NonZero(r ir.Reg) bool { return v.s.NonZero(v.m.val(v.s, r)) }

// Nilness says whether r is nil and, under Explore, why it is.
func (v View) Nilness(r ir.Reg) (nilness.Value, state.Tag) {
	info := v.s.Info(v.m.val(v.s, r))
	return info.Nil, info.NilTag
}

// Cell returns the bounds of what the address r points to, if it is an integer that the state knows.
func (v View) Cell(r ir.Reg) interval.Interval {
	place := v.s.At(v.m.val(v.s, r), v.m.Effects.Target(v.m.fn.Func, r, ir.Int))
	if t, ok := v.s.Peek(place, ir.Shape{Class: ir.Int}, v.m.maker); ok {
		return v.s.Bounds(t)
	}
	return interval.Top()
}

// Replay shows visit the invariants of fn for any caller, at every instruction
// that can be reached. It analyses fn again, and reports whether it could.
func (p *Package) Replay(fn *ir.Func, visit Visitor) bool {
	f := p.analysed(fn)
	return f != nil && p.replay(f, f.general, general{p}, visit)
}

// ReplayContexts is like Replay, for each calling context of fn in turn. start
// gets a call that enters the context, or nil if there is just one, and returns its visitor.
func (p *Package) ReplayContexts(fn *ir.Func, start func(from *ir.Instr, anyCaller bool) Visitor) {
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

func (rec recorded) enter(pr *prover, s *state.State, in *ir.Instr, t target) *summary.Summary {
	var found *unit
	for _, e := range rec.run.blocks[pr.block.Index].calls {
		if e.site == in && e.callee.Func == t.fn {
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

func (p *Package) replay(f *function, r *run, st strategy, visit Visitor) (done bool) {
	if r.coarse {
		return false
	}
	p.guard(f.Func, func() {
		defer p.space.Release(p.space.Mark())
		pr := p.newProver(f, st)
		pr.keepAll = true
		if r != f.general {
			pr.fields = p.fields
		}
		if pr.solve(r.input).coarse {
			return
		}
		pr.visitor = visit
		for b, in := range pr.invariants {
			if pr.steps = 0; len(in) > 0 {
				pr.Transfer(b, in, func(int, partitions) {})
			}
		}
		done = true
	})
	return done
}

// Explore shows visit the paths that the search for evidence follows through fn.
func (p *Package) Explore(fn *ir.Func, visit Visitor) {
	if f := p.analysed(fn); f != nil {
		p.research(f, nil, visit)
	}
}
