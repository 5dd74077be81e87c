package interp

import (
	"slices"

	"github.com/absvet/absvet/internal/domain/nilness"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/state"
)

// The selective strategy starts from the general summaries, which are fully
// context-sensitive but describe each function for any caller. Its
// pre-analysis rides along with them, over a domain of two values: an input is
// promising (non-negative, non-empty or not nil) or it is not. Every symbol
// carries the calls that it depends on. A call is selected when an unproven
// check depends on it and one of its inputs is promising.

// maxSplit bounds the callers of a function that get a context each.
const maxSplit = 8

func callBit(site *ir.Instr) uint32 { return 1 << (uint32(site.Index) * 0x9e3779b1 >> 27) }

// foresee is the pre-analysis of a call. It returns the calls on which its results will depend.
func (pr *prover) foresee(s *state.State, in *ir.Instr, t target) uint32 {
	callee, calls := pr.funcs[t.fn], callBit(in)
	promising := false
	consider := func(v term, class ir.Class) {
		switch r := s.Bounds(v); class {
		case ir.Int:
			promising = promising || r.Lo >= 0
		case ir.String, ir.Slice:
			promising = promising || r.Lo > 0
		case ir.Bool:
			promising = promising || r.Lo == r.Hi
		case ir.Interface, ir.Function:
			promising = promising || s.Info(v).Dyn != 0
		default:
			promising = promising || class.Nilable() && s.Info(v).Nil == nilness.NonNil && pr.fn.returnsReference(in)
		}
	}
	for i, v := range t.args {
		consider(v, callee.Regs[callee.input(i)].Shape.Class)
		calls |= s.Info(v).Calls
	}
	if writes := pr.Effects.Of(t.fn); len(writes.Locs) > 0 {
		s.Cells(func(p state.Place, v term) {
			if writes.Clobbers(p.Loc) {
				consider(v, p.Loc.Class())
			}
		})
		s.NoteWriter(calls)
	}
	if promising {
		pr.blocks[pr.block.Index].promising |= callBit(in)
	}
	return calls
}

func (f *function) input(i int) ir.Reg {
	if i < len(f.Params) {
		return f.Params[i]
	}
	return f.Free[i-len(f.Params)]
}

func (f *function) returnsReference(call *ir.Instr) bool {
	return slices.ContainsFunc(call.Dsts, func(r ir.Reg) bool { return f.regs[r].shape.Class == ir.Pointer })
}

// selection returns the calls of r that deserve a context of their own.
func (r *run) selection() uint32 {
	var wanted, promising uint32
	for _, b := range r.blocks {
		wanted, promising = wanted|b.wanted, promising|b.promising
	}
	return wanted & promising
}

// refine returns runs that cover all the calls of f. Its inputs are those that
// its callers' own refined runs supply, so the work spreads upwards from the
// functions that somebody asks about.
func (c *contexts) refine(f *function) []*run {
	if runs, ok := c.runs[f]; ok {
		return runs
	}
	entrances := c.entrancesOf(f)
	var joined *state.State
	for _, e := range entrances {
		if joined == nil {
			joined = e.input
		} else {
			joined, _ = c.solver.grow(joined, e.input, f, 0)
		}
	}
	runs := []*run{c.solveSelected(f, joined)}
	if len(entrances) > 1 && len(entrances) <= maxSplit && runs[0].unproven() {
		runs = c.split(f, entrances, runs)
	}
	c.runs[f] = runs
	return runs
}

// split analyses f for each entrance apart, as long as that proves a check that the joined run does not.
func (c *contexts) split(f *function, entrances []entrance, joined []*run) []*run {
	var runs []*run
	open := slices.Clone(joined[0].outcomes)
	for _, e := range entrances {
		r := c.solveSelected(f, e.input)
		r.from = e.site
		gain := false
		for i, o := range r.outcomes {
			open[i] &^= o & MayFail
			gain = gain || open[i]&MayFail != 0
		}
		if !gain {
			return joined
		}
		runs = append(runs, r)
	}
	for _, e := range entrances {
		c.selected[e.site] = true
	}
	return runs
}

// entrancesOf returns the calls of f with their inputs, or nothing if it may have any input.
func (c *contexts) entrancesOf(f *function) []entrance {
	if c.open(f) {
		return nil
	}
	var entrances []entrance
	for _, caller := range c.callers[f] {
		var runs []*run
		if caller.recursive(f) {
			// What holds for any caller of the caller needs no iteration.
			if c.unrefined[caller] == nil {
				c.unrefined[caller] = c.solveSelected(caller, nil)
			}
			runs = []*run{c.unrefined[caller]}
		} else {
			runs = c.refine(caller)
		}
		for _, r := range runs {
			for _, b := range r.blocks {
				for _, e := range b.calls {
					if e.callee == f {
						entrances = append(entrances, e)
					}
				}
			}
		}
	}
	return entrances
}

// solveSelected analyses f for one input, with contexts for its selected calls.
func (c *contexts) solveSelected(f *function, input *state.State) *run {
	u := &unit{fn: f, input: input, selected: f.general.selection(), result: f.summary}
	for {
		// Each function has a solver of its own, so its result is the same whoever asks first.
		sv := c.newSolver(selective{}, 2*f.budget())
		if u.selected == 0 {
			sv.limit = 1 << 62
		}
		sv.schedule(u)
		if sv.settle(); !sv.exhausted() {
			c.extra += len(sv.units)
			break
		}
		*u = unit{fn: f, input: input, result: f.summary}
	}
	for in := range f.Func.Instructions() {
		if in.Op == ir.OpCall && u.selected&callBit(in) != 0 && c.funcs[in.Callee] != nil {
			c.selected[in] = true
		}
	}
	return u.run
}
