package lifetime

import (
	"cmp"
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
	if !slices.EqualFunc(a.defers, b.defers, func(c, d deferred) bool {
		return c.call == d.call && slices.Equal(c.args, d.args)
	}) {
		return false
	}
	for i, r := range a.results {
		if q := b.results[i]; x.is(a, r, false) != x.is(b, q, false) || x.is(a, r, true) != x.is(b, q, true) {
			return false
		}
	}
	return covers(a, b) && covers(b, a)
}

// covers reports whether b has the events of a, mere uses aside, and leaves each mutex as a does.
func covers(a, b *state) bool {
	return !slices.ContainsFunc(a.events, func(e event) bool {
		if !e.onMutex() {
			return e.Action != useFile && !slices.ContainsFunc(b.events, e.same)
		}
		before, last := a.history(e.Object)
		otherBefore, other := b.history(e.Object)
		return other < 0 || (before < 0) != (otherBefore < 0) || a.events[last].Action != b.events[other].Action
	})
}

func sameValues(a, b *state, live []ir.Reg) bool {
	return !slices.ContainsFunc(live, func(r ir.Reg) bool { return a.regs[r] != b.regs[r] }) &&
		slices.Equal(a.results, b.results) &&
		slices.EqualFunc(a.cells, b.cells, func(c, d cell) bool { return c.Addr == d.Addr && c.Value == d.Value })
}

// meet leaves in a the facts and uses that b shares, and adds what b has lost track of.
func (x *walker) meet(a, b *state) {
	mine, theirs := x.ownGuard(a, b), x.ownGuard(b, a)
	a.facts = without(a.facts, func(f fact) bool {
		holds, known := x.decide(b, f)
		return !holds || !known
	})
	if mine != nil && theirs != nil { // each has passed a guard, and no fact says so any more
		guard := x.fresh(term{Kind: murky, A: x.subject(mine.Of)})
		a.facts = append(slices.Clip(a.facts), fact{Of: guard, time: max(mine.time, theirs.time)})
	}
	if !slices.Equal(a.clobbers, b.clobbers) {
		a.clobbers = x.latest(a.clobbers, b.clobbers)
	}
	for _, r := range b.lost {
		a.lost = with(a.lost, r)
	}
	a.events = without(a.events, func(e event) bool { return e.Action == useFile && b.find(useFile, e.Object) == nil })
}

// ownGuard returns the latest fact of a about the state of an object, if b knows nothing of it.
func (x *walker) ownGuard(a, b *state) *fact {
	for i := len(a.facts) - 1; i >= 0; i-- {
		if f := &a.facts[i]; x.subject(f.Of) != 0 {
			if _, known := x.decide(b, *f); !known {
				return f
			}
		}
	}
	return nil
}

// join makes a stand for the paths of b too, at the cost of the values on which they differ.
func (x *walker) join(a, b *state, live []ir.Reg) {
	for _, r := range live {
		a.regs[r] = x.either(a, a.regs[r], b, b.regs[r], term{Kind: opaque})
	}
	a.results = slices.Clone(a.results)
	for i, r := range a.results {
		a.results[i] = x.either(a, r, b, b.results[i], term{Kind: opaque})
	}
	cells := slices.Concat(a.cells, b.cells)
	slices.SortStableFunc(cells, func(c, d cell) int { return cmp.Compare(c.Addr, d.Addr) })
	cells = slices.CompactFunc(cells, func(c, d cell) bool { return c.Addr == d.Addr })
	for i, c := range cells {
		r := x.at(x.base(c.Value)).Role
		cells[i].Value = x.either(a, x.load(a, c.Addr, r), b, x.load(b, c.Addr, r), term{Kind: murky, A: c.Addr})
	}
	a.cells = cells
	x.shed(a)
	x.meet(a, b)
}

// either returns a value that is p in state a and q in state b: at worst, a new term like unknown.
func (x *walker) either(a *state, p ref, b *state, q ref, unknown term) ref {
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
	return x.fresh(unknown)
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
