package lifetime

import (
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

func (e event) onMutex() bool { return e.Action >= lock && e.Action <= lockRefused }

func (e event) locks() bool { return e.Action == lock || e.Action == readLock }

func (e event) unlocks() bool { return e.Action == unlock || e.Action == readUnlock }

// history returns the places in s.events of the last two events of a mutex, or -1.
func (s *state) history(mutex ref) (before, last int) {
	before, last = -1, -1
	for i, e := range s.events {
		if e.Object == mutex && e.onMutex() {
			before, last = last, i
		}
	}
	return before, last
}

// balanced reports whether s leaves a mutex as it found it, unlocked.
func (s *state) balanced(mutex ref) bool {
	before, last := s.history(mutex)
	return before >= 0 && s.events[before].locks() && s.events[last].unlocks() &&
		!slices.ContainsFunc(s.events[:before], func(e event) bool { return e.Object == mutex && e.onMutex() })
}

// onMutex judges an event of a mutex. A history stays short: an event cancels
// the last one if it only returns to the state that the one before had reached.
func (x *walker) onMutex(s *state, e event) bool {
	if e.Async {
		x.forget(s, e.Object)
		return true
	}
	before, last := s.history(e.Object)
	if last < 0 {
		return x.firstOnMutex(s, e)
	}
	prev := s.events[last]
	switch {
	case e.unlocks() && prev.Action != e.Action-1:
		// A guard matters only if the earlier event had one too, which it may repeat.
		doubt := x.guarded(s, e.Object, prev.time+1, x.now) && slices.ContainsFunc(s.facts, func(f fact) bool {
			return f.time <= prev.time && x.mentions(f.Of, x.root(e.Object))
		})
		doubt = doubt || x.lockedElsewhere(s, last)
		if prev.locks() {
			x.fail(unlockOfOtherKind, e, prev, doubt)
		} else {
			x.fail(unlockOfUnlocked, e, prev, doubt)
		}
		return false
	case e.Action == lockRefused && !prev.unlocks():
		return true
	case before >= 0 && prev.unlocks() && s.events[before].locks() && e.locks():
		s.events = slices.Delete(slices.Clone(s.events), last, last+1)
		s.events[before] = e
	case before >= 0 && e.unlocks() && (s.events[before].unlocks() || s.events[before].Action == readLock):
		s.events = slices.Delete(slices.Clone(s.events), last, last+1)
	case prev.Action == lockRefused, prev.Action == lock && e.locks():
		s.events = slices.Clone(s.events)
		s.events[last] = e
	default:
		s.events = append(slices.Clip(s.events), e)
	}
	return true
}

// lockedElsewhere reports whether, since event i, s has locked a mutex through a pointer that may lead to the same one.
func (x *walker) lockedElsewhere(s *state, i int) bool {
	pointer := func(r ref) bool { k := x.at(r).Kind; return k != field && k != element && k != global && k != variable }
	return slices.ContainsFunc(s.events, func(e event) bool {
		return e.locks() && e.time > s.events[i].time && (pointer(e.Object) || pointer(s.events[i].Object))
	})
}

// firstOnMutex judges the first event of a path on a mutex.
func (x *walker) firstOnMutex(s *state, e event) bool {
	switch {
	case x.isLost(s, e.Object):
	case e.unlocks() && x.version(s, e.Object) == 0 && x.at(x.origin(s, e.Object)).Kind == constant:
		x.fail(unlockOfNew, e, event{}, false)
		return false
	case x.input(e.Object) && e.Action != lockRefused && (e.op.fn == x.fn || e.op.fn != nil && e.op.fn.Parent == x.fn):
		x.firsts = append(x.firsts, first{e, x.told(s) || x.guarded(s, e.Object, 0, x.now)})
	}
	s.events = append(slices.Clip(s.events), e)
	return true
}

func (x *walker) isLost(s *state, mutex ref) bool {
	return slices.ContainsFunc(s.lost, func(r ref) bool { return x.root(r) == x.root(mutex) })
}

// A first is the first event of a path on a mutex of the caller.
type first struct {
	event
	told bool // the path may know whether the caller holds the mutex
}

// told reports whether s has tested a boolean parameter or captured variable.
func (x *walker) told(s *state) bool {
	return slices.ContainsFunc(s.facts, func(f fact) bool {
		t := x.at(f.Of)
		if t.Kind == content {
			t = x.at(t.A)
		}
		return t.Kind == param && (int(t.N) >= len(x.fn.Params) || x.fn.Regs[x.fn.Params[t.N]].Shape.Class == ir.Bool)
	})
}

// checkFirsts finds a mutex that one path starts by locking, so that callers
// cannot hold it, and that another starts by unlocking.
func (x *walker) checkFirsts() {
	for _, u := range x.firsts {
		if !u.unlocks() {
			continue
		}
		if i := slices.IndexFunc(x.firsts, func(l first) bool { return l.locks() && l.Object == u.Object }); i >= 0 {
			x.fail(unlockWithoutLock, u.event, x.firsts[i].event, u.told)
		}
	}
}
