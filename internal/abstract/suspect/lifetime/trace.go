package lifetime

import (
	"fmt"
	"strings"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
	"github.com/absvet/absvet/internal/verdict/trace"
)

// verb returns what an event does, as in "mu is unlocked here".
func (e event) verb() string {
	return [...]string{
		closeChan: "closed", send: "sent on", lock: "locked with Lock", unlock: "unlocked", readLock: "locked with RLock",
		readUnlock: "unlocked", lockRefused: "tried without success", closeFile: "closed", useFile: "used",
		flush: "flushed", put: "put back in the pool", lend: "handed to a goroutine",
	}[e.Action]
}

// noun names the object of an event whose source is out of sight.
func (e event) noun() string {
	noun := "object"
	switch {
	case e.onMutex():
		noun = "mutex"
	case e.Action == closeChan || e.Action == send:
		noun = "channel"
	}
	if e.field != "" {
		return noun + " " + e.field
	}
	return "the " + noun
}

func (r reporter) finding(f *failed, at site) verdict.Verdict {
	d := f.describe()
	v := verdict.Verdict{Check: d.check, Level: f.level(), Evidence: d.evidence, Func: at.fn.Short}
	v.Pos, v.End = r.locate(at)

	noun := "the value"
	if f.fault < useOfClosed {
		noun = f.noun()
	}
	is, op, message := "may be", "Unlock", d.message
	if v.Level == verdict.Sure {
		is = "is"
	} else {
		message = strings.NewReplacer("{is} not", "may not be", "{is} already", "may already be").Replace(message)
	}
	if f.Action == readUnlock {
		op = "RUnlock"
	}
	v.Message = strings.NewReplacer("{it}", r.name(f.op, noun), "{op}", op, "{is}", is).Replace(message)
	if at.in != f.op.in {
		v.Message += ", in " + r.callee(at.in)
	}

	if f.calls != nil {
		v.Evidence, v.Trace = "call order", r.session(f)
		return v
	}
	v.Trace = r.cause(f)
	switch {
	case f.op.in == f.at && f.deferred:
		v.Trace = append(v.Trace, verdict.Step{Pos: v.Pos, Text: "the deferred call runs when " + title(f.fn) + " returns"})
	case f.op.in != f.at && at.in != f.at:
		v.Trace = append(v.Trace, r.step(f.at, "%s then %s %s", title(f.fn), calls(f.event), r.callee(f.at)))
	case f.op.in != f.at && f.op.fn != nil && !f.op.fn.Synthetic:
		v.Trace = append(v.Trace, r.step(f.op.in, "%s is then %s here", r.name(f.op, noun), f.verb()))
	}
	v.Trace = trace.Placed(v.Trace)
	return v
}

// session returns the steps of a failure that takes several calls of methods.
func (r reporter) session(f *failed) []verdict.Step {
	closed := f.cause.op
	steps := []verdict.Step{r.step(closed.in, "a call of %s closes %s", f.calls[0].Short, r.name(closed, f.noun()))}
	for _, m := range f.calls[1:] {
		steps = append(steps, verdict.Step{Pos: m.Pos, Text: "a call of " + m.Short + " follows on the same receiver"})
	}
	return steps
}

// title names a function in a trace.
func title(fn *ir.Func) string {
	if fn.Parent == nil {
		return fn.Short
	}
	for fn.Parent != nil {
		fn = fn.Parent
	}
	return "a function literal in " + fn.Short
}

// calls says how the function reaches an event that happens in a callee.
func calls(e event) string {
	switch {
	case e.at.Mode == ir.CallGo:
		return "starts"
	case e.deferred:
		return "runs its deferred call of"
	}
	return "calls"
}

func (r reporter) step(in *ir.Instr, format string, args ...any) verdict.Step {
	return r.At(in, fmt.Sprintf(format, args...))
}

func (r reporter) callee(call *ir.Instr) string { return r.Callee(call, "a function literal") }

// cause returns the steps that lead to the earlier event of a failure.
func (r reporter) cause(f *failed) []verdict.Step {
	e := f.cause
	if e.at == nil {
		return nil
	}
	name := r.name(e.op, e.noun())
	if f.fault == unlockWithoutLock {
		return []verdict.Step{r.step(e.at, "another path starts by locking %s, so callers do not hold it", name)}
	}
	when := " here"
	switch {
	case e.Async && e.Action != lend:
		when = " here, by a goroutine"
	case e.at.Pos >= f.at.Pos && f.at.Pos.IsValid() && !e.deferred && !f.deferred && f.fault != keptAfterPut:
		when = " here, in an earlier iteration"
	case e.deferred:
		when = " here, when " + title(f.fn) + " returns"
	}
	switch {
	case e.op.in == e.at:
		return []verdict.Step{r.step(e.at, "%s is %s%s", name, e.verb(), when)}
	case e.op.fn == nil || e.op.fn.Synthetic:
		return []verdict.Step{r.step(e.at, "%s is %s in %s", name, e.verb(), r.callee(e.at))}
	}
	return []verdict.Step{
		r.step(e.at, "%s %s %s", title(f.fn), calls(e), r.callee(e.at)),
		r.step(e.op.in, "%s is %s%s", name, e.verb(), when),
	}
}
