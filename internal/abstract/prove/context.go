package prove

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/ir"
)

// general is the strategy without contexts: a callee's summary holds for any caller.
type general struct{}

func (general) enter(pr *prover, _ *state.State, _ *ir.Instr, t machine.Target) *summary.Summary {
	return pr.summaryOf(t.Fn)
}

// A policy says which calls of a function share an analysis.
type policy interface {
	// selects reports whether a call has a context. Without one, it uses the callee's general summary.
	selects(caller *unit, site *ir.Instr) bool
	// bears reports whether the closures that a unit makes get their context from it.
	bears(*unit) bool
	// context names the context of a call that caller makes with input.
	context(caller *unit, site *ir.Instr, input *state.State) string
}

// The budgets of calling contexts. Past maxUnits, a function's further calls
// share one context. Past maxDepth, a callee waits its turn instead of being
// analysed at once. After exactUpdates changes, inputs and results are widened.
const (
	maxUnits     = 32
	maxDepth     = 64
	exactUpdates = 4
	// A package that takes more than this many steps for each instruction keeps its general results.
	contextStepsPerInstr = 5000
	baseContextSteps     = 20_000_000
)

// A unit is a function in one context.
type unit struct {
	fn     *function
	name   string
	input  *state.State // nil for any caller
	result *summary.Summary
	run    *run
	// selected has the calls that the selective policy keeps apart, as in state.Info.Calls.
	selected uint32

	callers                   []*unit
	inputUpdates, exitUpdates int
	dirty, running, queued    bool
}

type unitKey struct {
	fn   *function
	name string
}

// A solver analyses units on demand, until their inputs and results are stable.
type solver struct {
	*Package
	space  *state.Space
	policy policy
	units  map[unitKey]*unit
	counts map[*function]int
	queue  []*unit
	depth  int
	steps  int
	limit  int
}

func (p *Package) newSolver(policy policy, limit int, space *state.Space) *solver {
	return &solver{Package: p, space: space, policy: policy, units: map[unitKey]*unit{}, counts: map[*function]int{}, limit: limit}
}

func (sv *solver) exhausted() bool { return sv.steps > sv.limit }

// inUnit is the strategy of one unit's prover.
type inUnit struct {
	*solver
	caller *unit
}

func (iu inUnit) enter(pr *prover, s *state.State, in *ir.Instr, t machine.Target) *summary.Summary {
	callee := iu.funcs[t.Fn]
	if callee.faulty.Load() || iu.caller.fn.Test && !callee.Test {
		return callee.summary
	}
	e, result := entrance{site: in, callee: callee}, callee.summary
	selected := iu.policy.selects(iu.caller, in)
	refined := iu.Options.Context == config.Selective && iu.caller.name == "" && callee.awaitsInputs()
	var input *state.State
	if selected || refined {
		if input = pr.inputOf(s, t); refined {
			e.input = input
		}
	}
	if selected {
		e.unit = iu.offer(callee, iu.policy.context(iu.caller, in, input), input)
		if e.unit.dirty && !e.unit.running && iu.depth < maxDepth {
			iu.analyze(e.unit)
		}
		if !slices.Contains(e.unit.callers, iu.caller) {
			e.unit.callers = append(e.unit.callers, iu.caller)
		}
		result = e.unit.result
	}
	calls := &pr.blocks[pr.Block.Index].calls
	*calls = append(*calls, e)
	return result
}

// offer adds input to those of a context, and returns its unit.
func (sv *solver) offer(f *function, name string, input *state.State) *unit {
	key := unitKey{f, name}
	if sv.units[key] == nil && sv.counts[f] >= maxUnits && input != nil {
		key.name = ""
	}
	u := sv.units[key]
	switch {
	case u == nil:
		u = &unit{fn: f, name: key.name, input: input, result: new(summary.Summary)}
		sv.units[key] = u
		sv.counts[f]++
	case u.input == nil:
		return u
	case input == nil:
		u.input = nil
	default:
		merged, grew := sv.grow(u.input, input, f, u.inputUpdates)
		if !grew {
			return u
		}
		u.input = merged
		u.inputUpdates++
	}
	sv.schedule(u)
	return u
}

// grow returns a state that covers both, and whether old did not.
func (p *Package) grow(old, next *state.State, f *function, updates int) (*state.State, bool) {
	space := state.Scratch()
	defer space.Close()
	how := state.Merging{Widen: updates >= exactUpdates, Intervals: p.Options.Domain != config.Zone}
	if updates < 2*exactUpdates {
		how.Thresholds = f.Thresholds
	}
	merged, grew := space.Merge(old, next, how)
	if !grew {
		return old, false
	}
	return space.Extract(merged, merged.Roots), true
}

func (sv *solver) schedule(u *unit) {
	u.dirty = true
	if !u.queued {
		u.queued = true
		sv.queue = append(sv.queue, u)
	}
}

// settle analyses units until none is out of date, or the budget is spent.
func (sv *solver) settle() {
	for len(sv.queue) > 0 && !sv.exhausted() {
		u := sv.queue[0]
		sv.queue, u.queued = sv.queue[1:], false
		if u.dirty {
			sv.analyze(u)
		}
	}
}

func (sv *solver) analyze(u *unit) {
	if sv.exhausted() {
		return
	}
	u.dirty, u.running = false, true
	sv.depth++
	mark := sv.space.Mark()
	pr := sv.newProver(u.fn, inUnit{sv, u}, sv.space)
	if !u.fn.Test {
		pr.Fields, pr.bears = sv.fields, sv.policy.bears(u)
	}
	u.run = pr.solve(u.input)
	result := pr.summary()
	sv.space.Release(mark)
	sv.steps += pr.Steps
	sv.depth--
	u.running = false
	if sv.update(u, result) {
		for _, c := range u.callers {
			sv.schedule(c)
		}
	}
}

// update makes u's result cover next, and reports whether it had to change.
func (sv *solver) update(u *unit, next *summary.Summary) bool {
	covered := func(c summary.Case) bool {
		return slices.ContainsFunc(u.result.Cases, func(old summary.Case) bool {
			_, grew := sv.grow(old.State, c.State, u.fn, 0)
			return !grew
		})
	}
	if !slices.ContainsFunc(next.Cases, func(c summary.Case) bool { return !covered(c) }) {
		return false
	}
	if u.exitUpdates++; u.exitUpdates > exactUpdates {
		joined, grew := sv.grow(u.result.Joined, next.Joined, u.fn, u.exitUpdates)
		if !grew && len(u.result.Cases) == 1 {
			return false
		}
		next = &summary.Summary{Cases: []summary.Case{{State: joined}}, Joined: joined}
	}
	u.result = next
	return true
}

// reach adds to runs those of u and of the units that its last run calls.
func (sv *solver) reach(u *unit, seen map[*unit]bool, runs map[*function][]*run) {
	for stack := []*unit{u}; len(stack) > 0; {
		u, stack = stack[len(stack)-1], stack[:len(stack)-1]
		if seen[u] {
			continue
		}
		seen[u] = true
		runs[u.fn] = append(runs[u.fn], u.run)
		for _, e := range u.run.calls {
			if e.unit != nil {
				e.unit.run.from = e.site
				stack = append(stack, e.unit)
			}
		}
	}
}

// inputOf returns what s says of a callee's inputs, and of the memory that it may read.
func (pr *prover) inputOf(s *state.State, t machine.Target) *state.State {
	s = pr.Space.Borrow(s)
	defer pr.Space.Return(s)
	reads := pr.Effects.Reads(t.Fn)
	s.ForgetCells(func(l effects.Loc, _ term) bool { return !reads.Has(l) })
	return pr.cutDown(s, t)
}

// cutDown returns what s, which it changes, says of a callee's inputs.
func (pr *prover) cutDown(s *state.State, t machine.Target) *state.State {
	callee, roots := pr.pkg.funcs[t.Fn], slices.Clone(t.Args)
	for i, r := range callee.Inputs {
		// A number may be the length of another input, and must not be mistaken for it.
		switch class := callee.Regs[r].Shape.Class; {
		case class == ir.Int || class == ir.Bool:
			roots[i] = s.Number(s.Bounds(t.Args[i]))
			s.Info(roots[i]).NonZero = s.NonZero(t.Args[i])
			s.Equate(roots[i], t.Args[i], 0)
		case class == ir.Opaque:
			roots[i] = pr.Maker.Unknown(s, ir.Shape{})
		}
	}
	input := pr.Space.Extract(s, roots)
	pr.Coarsen(input)
	input.Detach(false)
	input.Disown()
	return input
}
