package lifetime

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// A client calls the methods of one type in every order, up to three calls.
// That finds a channel that one method closes and a later one closes or sends on.
//
// Callers may be meant to avoid such an order, so a failure is likely only if
// the type shows that it expects it: see [client.expected].
type client struct {
	*walker
	self       ref
	methods    []*ir.Func
	background []*ir.Func   // those of them that only run as goroutines
	checked    map[ref]bool // channels on which some method will not send once they are closed
	found      []failed
}

// A session is the state after some calls.
type session struct {
	*state
	calls      []*ir.Func
	idempotent bool // the call that closed the channel guards against doing so twice
}

// misorders returns the failures that sequences of method calls lead to.
func (p *Package) misorders() (found []failed) {
	var owners []*types.TypeName
	methods := make(map[*types.TypeName][]*ir.Func)
	for _, fn := range p.prog.Funcs {
		if owner := receiver(fn); owner != nil && len(fn.Blocks) > 0 && !fn.Test && !fn.Synthetic {
			methods[owner] = append(methods[owner], fn)
			if p.funcs[fn.Index].summary.has(func(e event) bool { return e.Action == closeChan }) {
				owners = with(owners, owner)
			}
		}
	}
	for _, owner := range owners {
		c := client{walker: &walker{table: p.borrowTable(), pkg: p}, checked: make(map[ref]bool)}
		c.self = c.intern(term{Kind: param})
		for _, m := range methods[owner] {
			// The package itself fixes the order of its other calls.
			if called, started := p.uses(m); (m.Foreign || !called) && p.summaryFor(m, true) != nil {
				if c.methods = append(c.methods, m); started && !m.Foreign {
					c.background = append(c.background, m)
				}
			}
		}
		found = append(found, c.run()...)
	}
	return found
}

// receiver returns the type of which fn is a method, or nil.
func receiver(fn *ir.Func) *types.TypeName {
	if fn.Object == nil || fn.Object.Signature().Recv() == nil {
		return nil
	}
	t := types.Unalias(fn.Object.Signature().Recv().Type())
	if p, ok := t.(*types.Pointer); ok {
		t = types.Unalias(p.Elem())
	}
	if named, ok := t.(*types.Named); ok {
		return named.Obj()
	}
	return nil
}

// uses reports whether the package, apart from its tests, calls fn, and whether it starts fn as a goroutine.
func (p *Package) uses(fn *ir.Func) (called, started bool) {
	for _, caller := range p.writes.callers[fn.Index] {
		for in := range caller.Instructions() {
			if in.Callee == fn && !caller.Test && !caller.Synthetic {
				called, started = called || in.Mode != ir.CallGo, started || in.Mode == ir.CallGo
			}
		}
	}
	return called, started
}

func (c *client) run() []failed {
	sessions := []session{{state: new(state)}}
	for range 3 {
		var next []session
		for _, s := range sessions {
			for _, m := range c.methods {
				if c.steps < maxSteps && !(slices.Contains(c.background, m) && slices.Contains(s.calls, m)) {
					next = c.callAfter(s, m, next)
				}
			}
		}
		sessions = next
	}
	for i, f := range c.found {
		if f.Action == send && f.doubt && f.careless && c.checked[f.Object] {
			c.found[i].doubt = false
		}
	}
	return c.found
}

// callAfter calls m at the end of s, and appends to out the sessions worth continuing.
func (c *client) callAfter(s session, m *ir.Func, out []session) []session {
	c.tick()
	c.fn, c.in = m, &ir.Instr{Detail: new(ir.Detail)}
	sum := c.pkg.summary(m)
	invocation := call{Instr: c.in, callee: m, args: []ref{c.self}}
	values := c.instantiate(s.state, invocation, sum)
	for i := range sum.Cases {
		o := &sum.Cases[i]
		c.steps += 1 + len(sum.Terms)/4
		c.failures = c.failures[:0]
		next := session{s.fork(), append(slices.Clip(s.calls), m), s.idempotent}
		survives := c.replayCase(next.state, invocation, o, values)
		tested := c.tested(sum, o, values)
		if len(c.failures) > 0 {
			c.note(next, c.failures[0], s, c.controlling(sum, tested, values, c.failures[0].event))
			continue
		}
		if !survives {
			c.noteGuards(s, o, values)
			continue
		}
		// Only closed channels carry over: a goroutine has had time to close, and to send.
		next.events = slices.Clone(without(next.events, func(e event) bool {
			return e.Action != closeChan || !c.outside(e.Object) && !c.holds(next.state, e.Object)
		}))
		for j := range next.events {
			next.events[j].Async = false
		}
		if len(s.calls) == 0 {
			next.idempotent = c.changed(next.state, tested) || slices.ContainsFunc(o.Events, func(e event) bool { return e.Action == seenOpen })
		}
		if len(next.events) > 0 && len(out) < maxStates && (len(s.calls) == 0 || !sameValues(s.state, next.state, nil)) {
			out = append(out, next)
		}
	}
	return out
}

// holds reports whether the receiver has a field that holds value.
func (c *client) holds(s *state, value ref) bool {
	return slices.ContainsFunc(s.cells, func(w cell) bool { return w.Value == value && c.root(w.Addr) == c.self })
}

// tested returns the addresses in the receiver whose content a case tests.
func (c *client) tested(sum *Summary, o *outcome, values []ref) (addrs []ref) {
	for _, f := range o.Facts {
		if t := sum.Terms[f.Of]; t.Kind == content && c.root(values[t.A]) == c.self && f.Rel <= unequal {
			addrs = with(addrs, values[t.A])
		}
	}
	return addrs
}

// controlling returns those of the tested addresses that a case without the event e tests too.
func (c *client) controlling(sum *Summary, tested, values []ref, e event) []ref {
	return slices.DeleteFunc(tested, func(addr ref) bool {
		return !slices.ContainsFunc(sum.Cases, func(o outcome) bool {
			return slices.Contains(c.tested(sum, &o, values), addr) &&
				!slices.ContainsFunc(o.Events, func(f event) bool { return f.Action == e.Action && values[f.Object] == e.Object })
		})
	})
}

// changed reports whether s has stored to one of the addresses.
func (c *client) changed(s *state, addrs []ref) bool {
	return slices.ContainsFunc(addrs, func(addr ref) bool { _, ok := s.cell(addr); return ok })
}

// noteGuards records the closed channels that a case would send on, had its guard not ruled it out.
func (c *client) noteGuards(s session, o *outcome, values []ref) {
	for _, e := range o.Events {
		if e.Action == send && s.find(closeChan, values[e.Object]) != nil {
			c.checked[values[e.Object]] = true
		}
	}
}

// note records a failure in the last call of s, which follows before.
func (c *client) note(s session, f failed, before session, tested []ref) {
	if f.fault > sendOnClosed || f.op.fn == nil || f.cause.op.fn == nil || f.cause.at == f.at {
		return
	}
	f.calls = s.calls
	// Summaries blur with each level of calls, and here the errors of several add up.
	f.doubt = f.doubt || max(f.Depth, f.cause.Depth) > 2 || c.guarded(s.state, c.self, 0, c.now)
	f.careless = !f.doubt && len(tested) == 0
	f.doubt = f.doubt || !c.expected(f, before, tested)
	c.found = append(c.found, f)
}

// expected reports whether the type is written to withstand the order of calls that ends in f.
func (c *client) expected(f failed, before session, tested []ref) bool {
	if len(f.calls) == 2 && len(tested) == 0 && c.races(f, before) {
		return true
	}
	if f.Action == send {
		return c.changed(before.state, tested) && len(before.calls) > 1
	}
	// The close has a guard, which the earlier calls have left open or opened again.
	guard := slices.ContainsFunc(tested, func(addr ref) bool {
		_, stored := before.cell(addr)
		return stored || addr == f.From || c.isFlag(addr)
	})
	// Or it lacks the guard that the other close has.
	return guard || before.idempotent && f.op != f.cause.op && len(tested) == 0
}

// races reports whether the type's own goroutine is one party to f, so that no
// caller can avoid the order: a method always closes the channel without waiting,
// and the goroutine then sends on it, or always closes it too.
func (c *client) races(f failed, before session) bool {
	closer, other := f.calls[0], f.calls[1]
	always := func(m *ir.Func, op site) bool {
		return !slices.ContainsFunc(c.pkg.summary(m).Cases, func(o outcome) bool {
			return !slices.ContainsFunc(o.Events, func(e event) bool { return e.op == op })
		})
	}
	if !slices.Contains(c.background, other) || slices.Contains(c.background, closer) || !before.idempotent && !always(closer, f.cause.op) {
		return false
	}
	if f.Action == send {
		return !mayWait(closer) && !mayWait(f.cause.op.fn)
	}
	return always(other, f.op)
}

// mayWait reports whether fn may wait for a goroutine.
func mayWait(fn *ir.Func) bool {
	for in := range fn.Instructions() {
		if in.Op == ir.OpRecv || in.Op == ir.OpSelect || in.Op == ir.OpSend || in.Op == ir.OpCall && waits(in.Callee, in.Target()) {
			return true
		}
	}
	return false
}

// isFlag reports whether addr is a bool field that changes after construction.
func (c *client) isFlag(addr ref) bool {
	isBool := c.has(term{Kind: content, A: addr, Role: flag})
	return isBool && len(c.pkg.writes.writers[c.at(addr).Name]) > 0
}
