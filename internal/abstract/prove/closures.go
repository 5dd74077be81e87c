package prove

import (
	"cmp"
	"sync"

	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
)

// A function literal has one context that does not depend on its callers: the place where it is made.
// Whoever calls it, and whenever, the variables that nothing writes after that hold what they held there.
// A birth is the entrance at that place.

// capturing is what the contexts know of a literal as a closure.
type capturing struct {
	awaitsBirths bool // it captures variables, and it or a literal inside has something left to prove
	bearing      sync.Once
	born         []*run // by depth; nil where nothing is known of the birth
}

// noteLiterals decides which literals are analysed for their births.
func (c *contexts) noteLiterals() {
	for _, fn := range c.Program.Funcs {
		f := c.funcs[fn]
		if f == nil || !c.refines(f) {
			continue
		}
		for ; len(f.Free) > 0 && c.funcs[f.Parent] != nil; f = c.funcs[f.Parent] {
			f.awaitsBirths, c.funcs[f.Parent].doubtful = true, true
		}
	}
}

// noteBirth records the making of a closure.
func (pr *prover) noteBirth(s *state.State, in *ir.Instr) {
	literal := pr.pkg.funcs[in.Callee]
	if !pr.bears || literal == nil || !literal.awaitsBirths {
		return
	}
	then := pr.lasting(s)
	defer pr.Space.Return(then)
	t := machine.Target{Fn: in.Callee}
	for _, r := range literal.Params {
		t.Args = append(t.Args, pr.Maker.Unknown(then, literal.Facts[r].Shape))
	}
	for _, r := range in.Args {
		t.Args = append(t.Args, pr.Value(then, r))
	}
	block := &pr.blocks[pr.Block.Index]
	block.births = append(block.births, entrance{site: in, callee: literal, input: pr.cutDown(then, t)})
}

// lasting borrows a copy of s that still holds at any later time.
func (pr *prover) lasting(s *state.State) *state.State {
	then := pr.Space.Borrow(s)
	then.ForgetCells(func(l effects.Loc, _ term) bool { return !pr.Effects.Final(l.Owner()) })
	then.ForgetOpen(nil)
	return then
}

// bornRuns returns, for each of the depths of f's contexts, a run that covers all calls of f, or nil.
func (c *contexts) bornRuns(f *function) []*run {
	if !f.awaitsBirths {
		return nil
	}
	f.bearing.Do(func() {
		c.guard(f.Func.Func, func() {
			parent := c.funcs[f.Parent]
			if parent.faulty.Load() {
				return
			}
			outer, own, inherited := c.contextRuns(parent), c.contextRuns(f), c.bornRuns(parent)
			born := make([]*run, len(outer))
			for depth, runs := range outer {
				input := c.birthOf(f, runs)
				if inherited != nil && inherited[depth] != nil {
					input = meet(input, c.birthOf(f, inherited[depth:depth+1]), c.Maker)
				}
				if input == nil {
					continue
				}
				if len(own[depth]) == 1 {
					input = meet(input, own[depth][0].input, c.Maker)
				}
				born[depth] = c.solveSelected(f, input)
				for i := range born[depth].calls {
					born[depth].calls[i].input = nil // its callees have their inputs from the other runs
				}
			}
			f.born = born
		})
	})
	return f.born
}

// birthOf returns an input that covers the births of f in runs, or nil if they have none.
func (c *contexts) birthOf(f *function, runs []*run) *state.State {
	var entrances []entrance
	for _, r := range runs {
		for _, b := range r.births {
			if b.callee == f {
				entrances = append(entrances, b)
			}
		}
	}
	return c.joinInputs(f, entrances)
}

// meet returns what two inputs say together. Nil says nothing.
func meet(a, b *state.State, maker state.Maker) *state.State {
	if a == nil || b == nil {
		return cmp.Or(a, b)
	}
	space := state.Scratch()
	defer space.Close()
	both := a.Clone()
	if !space.Apply(both, b, a.Roots, &state.Import{Maker: maker}) {
		return a
	}
	return space.Extract(both, both.Roots)
}
