package prove

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
)

// maxSplit bounds the callers of a function that get a context each.
const maxSplit = 24

// refine returns runs that cover all the calls of f. Its inputs are those that
// its callers' own refined runs supply, so the work spreads upwards from the
// functions that somebody asks about.
func (c *contexts) refine(f *function) []*run {
	if runs, ok := c.runs[f]; ok {
		return runs
	}
	if slices.ContainsFunc(c.callers[f], f.recursive) {
		c.refineCycle(f.Component)
		return c.runs[f]
	}
	entrances := c.entrancesOf(f)
	runs := []*run{c.solveSelected(f, c.joinInputs(f, entrances))}
	if len(entrances) > 1 && len(entrances) <= maxSplit && runs[0].unproven() {
		runs = c.split(f, entrances, runs)
	}
	c.runs[f] = runs
	return runs
}

func (c *contexts) joinInputs(f *function, entrances []entrance) (joined *state.State) {
	for _, e := range entrances {
		if joined == nil {
			joined = e.input
		} else {
			joined, _ = c.solver.grow(joined, e.input, f, 0)
		}
	}
	return joined
}

// refineCycle refines functions that call each other, until their inputs are stable.
func (c *contexts) refineCycle(component []*ir.Func) {
	members := make(map[*function]*unit, len(component))
	var order []*unit
	for _, fn := range slices.Backward(component) {
		if f := c.funcs[fn]; !f.faulty {
			u := &unit{fn: f, input: c.joinInputs(f, c.entrancesOf(f))}
			u.dirty = u.input != nil || c.open(f)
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
		c.runs[u.fn] = []*run{u.run}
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
			u.input, grew = c.solver.grow(u.input, e.input, u.fn, u.inputUpdates)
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
	for _, e := range entrances {
		c.selected[e.site] = true
	}
	return runs
}

// entrancesOf returns the calls of f from outside its component, or nothing if it may have any input.
func (c *contexts) entrancesOf(f *function) []entrance {
	if c.open(f) {
		return nil
	}
	var entrances []entrance
	for _, caller := range c.callers[f] {
		if caller.recursive(f) {
			continue
		}
		for _, r := range c.refine(caller) {
			for _, e := range r.calls {
				if e.callee == f {
					entrances = append(entrances, e)
				}
			}
		}
	}
	return entrances
}

// solveSelected analyses f for one input, with contexts for its selected calls.
func (c *contexts) solveSelected(f *function, input *state.State) *run {
	u := &unit{fn: f, input: input, selected: f.general.selection(input != nil), result: f.summary}
	for {
		// Each function has a solver of its own, so its result is the same whoever asks first.
		sv := c.newSolver(selective{}, 4*f.Budget())
		if u.selected == 0 {
			sv.limit = 1 << 62
		}
		sv.schedule(u)
		if sv.settle(); !sv.exhausted() {
			c.extra += len(sv.units)
			for _, inner := range sv.units {
				*inner = unit{result: inner.result} // all that a replay needs
			}
			break
		}
		*u = unit{fn: f, input: input, result: f.summary}
	}
	for in := range f.Instructions() {
		if in.Op == ir.OpCall && u.selected&callBit(in) != 0 && c.funcs[in.Callee] != nil {
			c.selected[in] = true
		}
	}
	return u.run
}

// recursive reports whether callee may call f back.
func (f *function) recursive(callee *function) bool { return &f.Component[0] == &callee.Component[0] }
