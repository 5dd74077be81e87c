package lifetime

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
)

// onChannel judges a close, a send, or a select that found a channel open.
func (x *walker) onChannel(s *state, e event) bool {
	closed := s.find(closeChan, e.Object)
	switch {
	case x.at(e.Object).Kind == constant:
		x.channelFault(s, closeOfUnmade, e, event{})
		return false
	case e.Action == seenOpen:
		if closed != nil && closed.Async {
			x.suspect(s) // whoever comes second sees that it is closed
		} else if closed != nil {
			return false
		}
	case closed != nil && e.Action == closeChan:
		x.channelFault(s, closeOfClosed, e, *closed)
		return false
	case closed != nil && !closed.Async: // a goroutine that closes mostly waits for the senders first
		x.channelFault(s, sendOnClosed, e, *closed)
		return false
	case e.Action == closeChan && !e.Async:
		for _, pending := range s.events {
			if pending.Action == send && pending.Object == e.Object && pending.Async && (pending.Abandoned || !x.receives()) {
				x.channelFault(s, closeUnderSender, e, pending)
			}
		}
	}
	s.record(e)
	return true
}

// unmade reports whether e closes a field that nothing has set since this path made its struct.
// The interpreter loses that at the first unknown call, if a goroutine gets the struct later.
func (x *walker) unmade(s *state, e event) bool {
	_, set := s.cell(e.From)
	return e.Action == closeChan && e.Depth <= 1 && !set && x.at(e.From).Kind == field && x.at(x.root(e.From)).Kind == variable &&
		!x.guarded(s, e.From, 0, x.now)
}

func (x *walker) channelFault(s *state, f fault, e, cause event) {
	if !e.Recovered && (f != closeUnderSender || !cause.Recovered) {
		// While this goroutine waited, another may have put a new channel in the field.
		replaced := x.lastWait > cause.time && x.at(e.Object).Kind == content && e.field != "" && len(x.pkg.writes.writers[e.field]) > 0
		x.fail(f, e, cause, replaced || x.guarded(s, e.Object, cause.time+1, x.now))
	}
}

// send runs ch <- value, and reports whether the path goes on.
func (x *walker) send(s *state, ch, value ir.Reg) bool {
	channel := x.value(s, ch)
	if x.mayBePooled(s, value) {
		x.write(s, x.element(channel, x.fresh(term{Kind: opaque})), value) // the receiver has it from now on
	}
	return x.happen(s, x.event(s, send, ch, channel))
}

// choose runs a select: each case on a state of its own.
func (x *walker) choose(s *state, in *ir.Instr, out []*state) []*state {
	for _, d := range in.Dsts[1:] {
		if d != ir.NoReg {
			s.regs[d] = x.fresh(term{Kind: opaque})
		}
	}
	for i := 0; i < len(in.Args); i += 2 {
		t, ch, value := s.fork(), in.Args[i], in.Args[i+1]
		t.regs[in.Dst()] = x.number(int64(i / 2))
		if x.is(s, x.value(s, ch), false) || value != ir.NoReg && !x.send(t, ch, value) {
			continue
		}
		if value == ir.NoReg && x.received(t, ch) {
			x.abandon(t, in)
		}
		out = append(out, t)
	}
	if in.Blocking {
		return out
	}
	s.regs[in.Dst()] = x.number(-1)
	for i := 0; i < len(in.Args); i += 2 {
		if ch := in.Args[i]; in.Args[i+1] == ir.NoReg {
			if !x.happen(s, x.event(s, seenOpen, ch, x.value(s, ch))) {
				return out
			}
			if x.isSignal(ch) { // it may be closed together with another channel
				x.suspect(s)
			}
		}
	}
	return append(out, s)
}

// isSignal reports whether ch comes from a timer or a context, and so not from a goroutine of this function.
func (x *walker) isSignal(ch ir.Reg) bool {
	def := x.fn.Regs[ch].Def
	if def != nil && def.Op == ir.OpLoad {
		def = x.fn.Regs[def.Args[0]].Def
	}
	switch {
	case def == nil:
		return false
	case def.Field != nil:
		return def.Field.Pkg().Path() == "time"
	}
	return model.Has(def.Target(), model.Expires)
}

// received accounts for a receive from ch, and reports whether that was a signal.
// Any other receive may be how the function waits for its goroutines.
func (x *walker) received(s *state, ch ir.Reg) bool {
	if x.isSignal(ch) {
		return true
	}
	s.waited()
	x.lastWait = x.now
	return false
}

// abandon marks the goroutines that a select waited for in vain.
func (x *walker) abandon(s *state, in *ir.Instr) {
	s.events = slices.Clone(s.events)
	for i, e := range s.events {
		if e.Action == send && e.Async && slices.ContainsFunc(in.Args, func(r ir.Reg) bool { return x.value(s, r) == e.Object }) {
			s.events[i].Abandoned = true
		}
	}
}

// waited forgets what other goroutines have still to do, and what they were sent.
func (s *state) waited() {
	s.events = without(s.events, func(e event) bool { return e.Async && e.Action == send || e.Action == lend })
	s.cells = without(s.cells, func(c cell) bool { return isSend(c.at) })
}

// waits reports whether a callee may wait for a goroutine even if it is given no channel.
func waits(callee *ir.Func, object *types.Func) bool {
	return callee == nil || len(callee.Blocks) > 0 || object != nil && object.Name() == "Wait"
}

// synchronise accounts for a call that may wait for a goroutine.
func (x *walker) synchronise(s *state, c call) {
	if declaredIn(c.object, "sync") {
		x.lastWait = x.now
	}
	if waits(c.callee, c.object) ||
		slices.ContainsFunc(c.regs, func(r ir.Reg) bool { return x.fn.Regs[r].Shape.Class == ir.Chan }) {
		s.waited()
	}
}

// receives reports whether the function receives from a channel anywhere.
// If so, a path on which it does not may be one where no goroutine was started.
func (x *walker) receives() bool {
	for in := range x.fn.Instructions() {
		if in.Op == ir.OpRecv || in.Op == ir.OpSelect {
			return true
		}
	}
	return false
}
