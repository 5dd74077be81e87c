package lifetime

import (
	"go/types"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/ir"
)

// needsOpen reports whether a method of this name fails, by convention, after Close.
func needsOpen(name string) bool {
	return slices.ContainsFunc([]string{
		"Read", "Write", "Seek", "Sync", "Flush", "Truncate", "Chmod", "Chown", "Accept", "Create",
		"Query", "Exec", "Prepare", "Begin", "Ping", "Send", "Recv", "Encode", "Decode",
	}, func(verb string) bool {
		rest, ok := strings.CutPrefix(name, verb)
		return ok && (rest == "" || rest[0] <= 'Z' || strings.HasPrefix(rest, "dir"))
	}) || name == "Stat" || name == "Next" || name == "Scan"
}

// isStream reports whether t is an interface for reading or writing.
func isStream(t types.Type) bool {
	return types.IsInterface(t) && (hasMethod(t, "Read") || hasMethod(t, "Write") || hasMethod(t, "ReadAt"))
}

// useClosers finds what c does to the files, connections and the like among its arguments.
func (x *walker) useClosers(s *state, c call) {
	if c.async {
		return
	}
	isMethod := c.object != nil && c.object.Signature().Recv() != nil
	for i, r := range c.regs {
		t, arg := x.fn.Regs[r].Type, c.args[i]
		switch {
		case !x.fn.Regs[r].Shape.Class.Nilable():
		case i == 0 && isMethod && (c.callee == nil || len(c.callee.Blocks) == 0):
			x.callMethod(s, c)
		case x.closedUnder(s, arg) != nil && isStream(t) && !hasMethod(t, "Close"):
			x.happen(s, x.event(s, useFile, r, arg)) // the callee can do nothing else with it
		}
	}
}

// callMethod accounts for a call of a method whose body is unknown.
func (x *walker) callMethod(s *state, c call) {
	name, recv := c.object.Name(), c.args[0]
	e := x.event(s, useFile, c.regs[0], recv)
	switch {
	case name == "Flush" || name == "Close":
		if e.Action = flush; name == "Flush" && x.at(recv).Kind != wrapper {
			e.Action = useFile
		}
		x.happen(s, e)
	case needsOpen(name):
		if x.at(recv).Kind == wrapper || hasMethod(x.fn.Regs[c.regs[0]].Type, "Close") || x.closedUnder(s, recv) != nil {
			x.happen(s, e)
		}
	case name == "Reset" || c.callee == nil: // it may open the receiver again
		s.events = without(s.events, func(e event) bool {
			// A reader or writer that is reset lets go of what it was on top of.
			return e.Action == closeFile && (e.Object == recv || name == "Reset" && x.wraps(recv, e.Object))
		})
	}
}

// wraps reports whether r reads or writes through inner.
func (x *walker) wraps(r, inner ref) bool {
	t := x.at(r)
	return t.Kind == wrapper && (t.A == inner || x.wraps(t.A, inner))
}

// closedUnder returns the event that closed r, or what r reads or writes through, or nil.
func (x *walker) closedUnder(s *state, r ref) *event {
	for ; ; r = x.at(r).A {
		if e := s.find(closeFile, r); e != nil && !e.Async {
			return e
		}
		if x.at(r).Kind != wrapper {
			return nil
		}
	}
}

// onCloser judges an event of something that has a Close method. A second Close is harmless.
func (x *walker) onCloser(s *state, e event) {
	closed := x.closedUnder(s, e.Object)
	switch e.Action {
	case useFile:
		if closed != nil && !e.Async {
			x.fail(useOfClosed, e, *closed, x.guarded(s, e.Object, closed.time+1, x.now))
		}
		s.events = without(s.events, func(old event) bool { return old.Action == flush && old.Object == e.Object })
		if closed != nil || !x.input(e.Object) {
			return
		}
	case flush:
		if x.at(e.Object).Role != writer {
			return
		}
		// On the way out with an error, lost output is expected.
		if closed != nil && closed.Object != e.Object && s.find(flush, e.Object) == nil {
			x.fail(flushAfterClose, e, *closed, e.deferred && !closed.deferred && x.failing(s))
		}
	}
	s.record(e)
}

// failing reports whether s has found an error not to be nil.
func (x *walker) failing(s *state) bool {
	return slices.ContainsFunc(s.facts, func(f fact) bool { return x.at(f.Of).Role == failure && f.Rel == unequal && f.N == 0 })
}

// checkReturnedClosed finds a reader or writer that the function closes and then hands out.
func (x *walker) checkReturnedClosed(s *state, ret *ir.Instr) {
	for i, r := range s.results {
		closed := x.closedUnder(s, r)
		if closed != nil && closed.deferred && (x.at(r).Kind == wrapper || isStream(x.fn.Regs[ret.Args[i]].Type)) {
			x.fail(returnOfClosed, x.here(ret.Args[i]), *closed, x.failing(s))
		}
	}
}
