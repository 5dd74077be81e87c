package prove

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
)

// maxSplit bounds the callers of a function that get a context each.
const maxSplit = 24

// refine returns runs that cover all the calls of f, or nil after a fault. Its inputs are
// those that its callers' own refined runs supply, so the work spreads upwards from the
// functions that somebody asks about.
func (c *contexts) refine(f *function) []*run {
	c.funcs[f.Component[0]].refining.Do(func() {
		c.guard(f.Func.Func, func() {
			if f.cyclic {
				c.refineCycle(f.Component)
			} else if !f.faulty.Load() {
				c.refineAlone(f)
			}
		})
	})
	return f.refined
}

func (c *contexts) refineAlone(f *function) {
	entrances := c.takeEntrances(f)
	runs := []*run{c.solveSelected(f, c.joinInputs(f, entrances))}
	if len(entrances) > 1 && len(entrances) <= maxSplit && runs[0].unproven() {
		runs = c.split(f, entrances, runs)
	}
	f.refined = runs
}

// joinInputs returns an input that covers those of the entrances, or nil if there are none.
func (p *Package) joinInputs(f *function, entrances []entrance) (joined *state.State) {
	for _, e := range entrances {
		if joined == nil {
			joined = e.input
		} else {
			joined, _ = p.grow(joined, e.input, f, 0)
		}
	}
	return joined
}

// refineCycle refines functions that call each other, until their inputs are stable.
func (c *contexts) refineCycle(component []*ir.Func) {
	members := make(map[*function]*unit, len(component))
	var order []*unit
	for _, fn := range slices.Backward(component) {
		if f := c.funcs[fn]; !f.faulty.Load() {
			u := &unit{fn: f, input: c.joinInputs(f, c.takeEntrances(f))}
			u.dirty = u.input != nil || f.open
			members[f], order = u, append(order, u)
		}
	}
	for again := true; again; {
		again = false
		for _, u := range order {
			if u.dirty {
				u.dirty, again = false, true
				u.run = c.solveSelected(u.fn, u.input)
				c.passInputs(u.run, members)
			}
		}
		// What no call reaches is analysed for any caller.
		if i := slices.IndexFunc(order, func(u *unit) bool { return u.run == nil }); i >= 0 && !again {
			order[i].dirty, again = true, true
		}
	}
	for _, u := range order {
		u.fn.refined = []*run{u.run}
		for i := range u.run.calls {
			if e := &u.run.calls[i]; members[e.callee] != nil {
				e.input = nil
			}
		}
	}
}

// passInputs adds the inputs of r's calls to those of the members that they enter.
func (c *contexts) passInputs(r *run, members map[*function]*unit) {
	for _, e := range r.calls {
		u, grew := members[e.callee], false
		switch {
		case u == nil || u.input == nil && (u.run != nil || u.dirty):
		case u.input == nil:
			u.input, grew = e.input, true
		default:
			// An input that keeps growing after an analysis is soon widened.
			u.input, grew = c.grow(u.input, e.input, u.fn, u.inputUpdates)
		}
		if grew {
			if u.run != nil {
				u.inputUpdates += exactUpdates
			}
			u.dirty = true
		}
	}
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
			open[i] &^= o & machine.MayFail
			gain = gain || open[i]&machine.MayFail != 0
		}
		if !gain {
			return joined
		}
		runs = append(runs, r)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, e := range entrances {
		c.selected[e.site] = true
	}
	return runs
}

// takeEntrances returns the calls of f from outside its component, or nothing if it may have any input.
// The callers' runs let go of the inputs.
func (c *contexts) takeEntrances(f *function) []entrance {
	if f.open {
		return nil
	}
	var entrances []entrance
	for _, caller := range f.callers {
		if caller.recursive(f) {
			continue
		}
		runs := c.refine(caller)
		if runs == nil {
			panic("the analysis of a caller has failed")
		}
		for _, r := range runs {
			for i := range r.calls {
				if e := &r.calls[i]; e.callee == f {
					entrances, e.input = append(entrances, *e), nil
				}
			}
		}
	}
	return entrances
}

// solveSelected analyses f for one input, with contexts for its selected calls.
func (c *contexts) solveSelected(f *function, input *state.State) *run {
	u := &unit{fn: f, input: input, selected: f.general.selection(input != nil), result: f.summary}
	space, extra := state.Scratch(), 0
	defer space.Close()
	for {
		// Each function has a solver of its own, so its result is the same whoever asks first.
		sv := c.newSolver(selective{}, 4*f.Budget(), space)
		if u.selected == 0 {
			sv.limit = 1 << 62
		}
		sv.schedule(u)
		if sv.settle(); !sv.exhausted() {
			extra = len(sv.units)
			for _, inner := range sv.units {
				*inner = unit{result: inner.result} // all that a replay needs
			}
			break
		}
		*u = unit{fn: f, input: input, result: f.summary}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.extra += extra
	for in := range f.Instructions() {
		if in.Op == ir.OpCall && u.selected&callBit(in) != 0 && c.funcs[in.Callee] != nil {
			c.selected[in] = true
		}
	}
	return u.run
}

// recursive reports whether callee may call f back.
func (f *function) recursive(callee *function) bool { return &f.Component[0] == &callee.Component[0] }
