package lifetime

import (
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

const (
	maxStates = 32 // at one point
	maxAlike  = 4  // of those, with the same events but different values
)

// merge reduces states that have reached the same point. Only the live registers
// matter. It keeps up to limit states with the same events.
func (x *walker) merge(states []*state, live []ir.Reg, limit int) (kept []*state) {
	x.tick()
next:
	for _, s := range states {
		x.collect(s, live)
		var last *state
		alike := 0
		for _, k := range kept {
			if !x.alike(k, s) {
				continue
			}
			if sameValues(k, s, live) {
				x.meet(k, s)
				continue next
			}
			last, alike = k, alike+1
		}
		switch {
		case alike >= limit:
			x.join(last, s, live)
		case len(kept) < maxStates:
			kept = append(kept, s)
		default:
			x.partial = true
		}
	}
	return kept
}

// alike reports whether two states have the same events, pending calls and kind of results.
func (x *walker) alike(a, b *state) bool {
	if len(a.events) != len(b.events) || !slices.EqualFunc(a.defers, b.defers, func(c, d deferred) bool {
		return c.call == d.call && slices.Equal(c.args, d.args)
	}) {
		return false
	}
	for i, r := range a.results {
		if q := b.results[i]; x.is(a, r, false) != x.is(b, q, false) || x.is(a, r, true) != x.is(b, q, true) {
			return false
		}
	}
	if slices.EqualFunc(a.events, b.events, event.same) {
		return true
	}
	// The order matters only among the events of a mutex.
	return !slices.ContainsFunc(a.events, func(e event) bool { return e.onMutex() || !slices.ContainsFunc(b.events, e.same) })
}

func sameValues(a, b *state, live []ir.Reg) bool {
	return !slices.ContainsFunc(live, func(r ir.Reg) bool { return a.regs[r] != b.regs[r] }) &&
		slices.Equal(a.results, b.results) &&
		slices.EqualFunc(a.cells, b.cells, func(c, d cell) bool { return c.Addr == d.Addr && c.Value == d.Value })
}

// meet leaves in a the facts that b shares, and adds the clobbers of b.
func (x *walker) meet(a, b *state) {
	a.facts = without(a.facts, func(f fact) bool {
		holds, known := x.decide(b, f)
		return !holds || !known
	})
	for _, c := range b.clobbers {
		if !slices.Contains(a.clobbers, c) {
			a.clobbers = append(slices.Clip(a.clobbers), c)
		}
	}
}

// join makes a stand for the paths of b too, at the cost of the values on which they differ.
func (x *walker) join(a, b *state, live []ir.Reg) {
	for _, r := range live {
		a.regs[r] = x.either(a, a.regs[r], b, b.regs[r])
	}
	a.results = slices.Clone(a.results)
	for i, r := range a.results {
		a.results[i] = x.either(a, r, b, b.results[i])
	}
	old := *a
	for _, c := range slices.Concat(old.cells, b.cells) {
		r := x.at(x.base(c.Value)).Role
		if mine, theirs := x.load(&old, c.Addr, r), x.load(b, c.Addr, r); mine != theirs {
			x.in = c.at
			x.set(a, c.Addr, x.either(&old, mine, b, theirs))
		}
	}
	x.meet(a, b)
}

// either returns a value that is p in state a and q in state b.
func (x *walker) either(a *state, p ref, b *state, q ref) ref {
	isFlag := func(r ref) bool { k := x.at(r).Kind; return k == constant || k == test || k == murky }
	switch {
	case p == q:
		return p
	case x.base(p) == x.base(q):
		return x.viewOf(p)
	case isFlag(p) && isFlag(q):
		return x.fresh(term{Kind: murky}) // it may have recorded what the path did
	case x.is(a, p, true) && x.is(b, q, true):
		return x.fresh(term{Kind: made})
	case x.is(a, p, false) && x.is(b, q, false):
		return x.number(0)
	}
	return x.fresh(term{Kind: opaque})
}

// collect drops the cells, events and clobbers of objects that s can no longer reach.
func (x *walker) collect(s *state, live []ir.Reg) {
	reached := x.reachable(s, func(mark func(ref)) {
		for _, r := range live {
			mark(s.regs[r])
		}
		for _, d := range s.defers {
			for _, arg := range d.args {
				mark(arg)
			}
		}
		for _, r := range s.results {
			mark(r)
		}
	})
	s.cells = without(s.cells, func(c cell) bool { return !reached(c.Addr) })
	s.events = without(s.events, func(e event) bool { return !reached(e.Object) })
	s.clobbers = without(s.clobbers, func(c clobber) bool { return c.by == nil && !reached(c.under) })
}

// reachable returns a predicate for the access paths that start at an input,
// or at a value that roots marks, or at one stored below those.
func (x *walker) reachable(s *state, roots func(mark func(ref))) func(ref) bool {
	x.visit++
	x.visited = append(x.visited, make([]int32, len(x.terms)-len(x.visited))...)
	changed := false
	mark := func(r ref) {
		if r = x.root(r); x.visited[r] != x.visit {
			x.visited[r], changed = x.visit, true
		}
	}
	reached := func(r ref) bool { return x.visited[x.root(r)] == x.visit || x.outside(r) }
	roots(mark)
	for changed = true; changed; {
		changed = false
		for _, c := range s.cells {
			if reached(c.Addr) {
				mark(c.Value)
			}
		}
	}
	return reached
}
