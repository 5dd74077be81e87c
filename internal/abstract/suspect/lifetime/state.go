package lifetime

import (
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// A state stands for some paths to one point of a function. States share every
// slice but regs, so a change makes a copy.
type state struct {
	regs     []ref
	cells    []cell // by address
	clobbers []clobber
	facts    []fact
	events   []event
	lost     []ref // objects whose mutexes unfollowed code may have changed
	defers   []deferred
	results  []ref // after a return
}

func (s *state) fork() *state {
	t := *s
	t.regs = slices.Clone(s.regs)
	return &t
}

// A deferred is a call that waits for its function to return.
type deferred struct {
	call *ir.Instr
	args []ref
}

// A site is an operand of an instruction of this package. The zero site is none.
type site struct {
	fn      *ir.Func
	in      *ir.Instr
	operand ir.Reg
}

// An action is what an event does to its object.
type action uint8

const (
	closeChan action = iota
	send
	seenOpen // a select found nothing to receive
	lock
	unlock
	readLock
	readUnlock
	lockRefused // TryLock returned false
	closeFile
	useFile
	flush
	put
	lend // to a goroutine
)

// An event is a step in the life of an object.
type event struct {
	Action    action
	Object    ref
	From      ref   // the address that Object was loaded from, if any
	Depth     uint8 // how many calls lead to the operation
	Async     bool  // another goroutine does it, at some time from now on
	Recovered bool  // a deferred call recovers if it panics
	Abandoned bool  // an Async send whose receiver has stopped waiting
	occasion
}

// An occasion says where and when an event happens. It stays within the package.
type occasion struct {
	time     int64
	field    string    // that is, or holds, Object
	op       site      // the operation itself, if it is in this package
	at       *ir.Instr // the operation, or the call that leads to it, in the current function
	deferred bool      // at is a defer statement
}

func (e event) same(f event) bool {
	return e.Action == f.Action && e.Object == f.Object && e.Async == f.Async && e.Abandoned == f.Abandoned
}

// find returns the latest event that does a to object, or nil.
func (s *state) find(a action, object ref) *event {
	for i := len(s.events) - 1; i >= 0; i-- {
		if e := &s.events[i]; e.Action == a && e.Object == object {
			return e
		}
	}
	return nil
}

// record adds e, unless s has it.
func (s *state) record(e event) {
	if !slices.ContainsFunc(s.events, e.same) {
		s.events = append(slices.Clip(s.events), e)
	}
}

// with returns list with v, and leaves list as it is.
func with[T comparable](list []T, v T) []T {
	if slices.Contains(list, v) {
		return list
	}
	return append(slices.Clip(list), v)
}

// without returns list without the elements that drop selects, and leaves list as it is.
func without[T any](list []T, drop func(T) bool) []T {
	if !slices.ContainsFunc(list, drop) {
		return list
	}
	return slices.DeleteFunc(slices.Clone(list), drop)
}

// event returns an event for an operand of the current instruction.
func (x *walker) event(s *state, a action, operand ir.Reg, object ref) event {
	e := event{Action: a, Object: object, occasion: occasion{op: site{x.fn, x.in, operand}}}
	if def := x.fn.Regs[operand].Def; def != nil && def.Op == ir.OpLoad {
		e.From = x.value(s, def.Args[0])
	}
	return e
}

// happen judges e and adds it to s. It reports whether the path goes on.
func (x *walker) happen(s *state, e event) bool {
	if x.at(e.Object).Kind == constant && !x.unmade(s, e) {
		return true // any other nil is the business of the interpreter
	}
	e.time, e.at, e.deferred = x.now, x.in, x.returning
	for _, r := range []ref{e.From, e.Object} {
		if t := x.at(r); t.Kind == field {
			e.field = t.Name
		}
	}
	e.Recovered = e.Recovered || slices.ContainsFunc(s.defers, func(d deferred) bool {
		return d.call.Callee != nil && d.call.Callee.Recovers
	})
	switch e.Action {
	case closeChan, send, seenOpen:
		return x.onChannel(s, e)
	case closeFile, useFile, flush:
		x.onCloser(s, e)
	case put, lend:
		x.onPooled(s, e)
	default:
		return x.onMutex(s, e)
	}
	return true
}
