package lifetime

import (
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// A fault is a way to go against the life of an object.
type fault uint8

const (
	closeOfClosed fault = iota
	sendOnClosed
	closeOfUnmade
	closeUnderSender
	unlockOfUnlocked
	unlockOfOtherKind
	unlockOfNew
	unlockWithoutLock
	useOfClosed
	flushAfterClose
	returnOfClosed
	useAfterPut
	returnAfterPut
	keptAfterPut
	secondPut
	putUnderGoroutine
)

// The names of the checks.
const (
	Typestate  = "typestate"
	PoolEscape = "poolescape"
)

// A description words a fault. In message, {it} is the object, {op} the failing
// method, and {is} either "is" or "may be".
type description struct {
	check, evidence string
	most            verdict.Level
	message         string
}

func (f fault) describe() description {
	const sure, likely = verdict.Sure, verdict.Likely
	// What does not crash is never sure, since tests do it on purpose.
	return [...]description{
		closeOfClosed:     {Typestate, "source", sure, "close of {it}, which {is} already closed"},
		sendOnClosed:      {Typestate, "source", sure, "send on {it}, which {is} closed"},
		closeOfUnmade:     {Typestate, "source", likely, "close of {it}, which is never made and so is nil"},
		closeUnderSender:  {Typestate, "source", likely, "close of {it} while a goroutine may still send on it"},
		unlockOfUnlocked:  {Typestate, "source", sure, "{op} of {it}, which {is} not locked"},
		unlockOfOtherKind: {Typestate, "source", sure, "{op} of {it}, which {is} locked in the other mode"},
		unlockOfNew:       {Typestate, "source", sure, "{op} of {it}, which {is} not locked yet"},
		unlockWithoutLock: {Typestate, "contradiction", likely, "{op} of {it} on a path that has not locked it"},
		useOfClosed:       {Typestate, "source", likely, "{it} is used after Close"},
		flushAfterClose:   {Typestate, "source", likely, "{it} is flushed after what it writes to is closed"},
		returnOfClosed:    {Typestate, "source", likely, "{it} is returned after Close"},
		useAfterPut:       {PoolEscape, "source", likely, "{it} is used after its memory is put back in the pool"},
		returnAfterPut:    {PoolEscape, "source", likely, "{it} is returned after its memory is put back in the pool"},
		keptAfterPut:      {PoolEscape, "source", likely, "{it} is kept after its memory is put back in the pool"},
		secondPut:         {PoolEscape, "source", likely, "{it} is put back in the pool twice"},
		putUnderGoroutine: {PoolEscape, "source", likely, "{it} is put back in the pool while a goroutine may still use it"},
	}[f]
}

// A failed is an event that goes wrong on some path through fn, because of cause.
type failed struct {
	fault
	event
	cause   event
	fn      *ir.Func
	doubt   bool // the path may be guarded in a way that the analysis cannot follow
	certain bool // it is proved to fail whenever it is reached

	calls    []*ir.Func // the methods that a client calls, if the path is through several
	careless bool       // the last of them tests nothing of its receiver
}

func (f *failed) level() verdict.Level {
	switch {
	case f.doubt:
		return verdict.Possible
	case f.certain:
		return f.describe().most
	}
	return verdict.Likely
}

// here returns an event that stands for a use of r by the current instruction.
func (x *walker) here(r ir.Reg) event {
	return event{occasion: occasion{op: site{x.fn, x.in, r}, at: x.in, deferred: x.returning}}
}

func (x *walker) fail(f fault, e, cause event, doubt bool) {
	x.failures = append(x.failures, failed{fault: f, event: e, cause: cause, fn: x.fn, doubt: doubt})
}

// rated returns the failures of a finished walk.
func (x *walker) rated() []failed {
	// A test's function literal may be one that a helper expects to panic.
	complete := !x.partial && !(x.fn.Test && x.fn.Parent != nil)
	for i := range x.failures {
		f := &x.failures[i]
		f.certain = complete && !x.passed[f.at] && !f.Async && !f.cause.Async && x.proves(f)
	}
	return x.failures
}
