package exec

import (
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

type channel struct {
	size    int64
	queue   []Value
	waiting []waiter
	closed  bool
	saved   bool // this run's changes will be undone
}

// A Case is one way for a select to go on.
type Case struct {
	Chan, Value Value
	Send        bool
}

// A waiter is a case of a select that is blocked.
type waiter struct {
	*outcome
	Case
	index int
}

// An outcome is how a select went on.
type outcome struct {
	done, ok bool
	chosen   int
	value    Value
}

// MakeChan returns a channel with a buffer of the given size.
func (m *Machine) MakeChan(size int64) Value {
	if uint64(size) >= maxLength {
		m.Stop(OutOfMemory, "")
	}
	m.Reserve(128)
	o := m.object()
	o.more = &contents{channel: &channel{size: size}}
	return Value{Obj: o}
}

// ChanLen returns the length and the capacity of a channel.
func ChanLen(v Value) (length, capacity int) {
	if v.Obj == nil {
		return 0, 0
	}
	return len(v.Obj.more.channel.queue), int(v.Obj.more.channel.size)
}

// channelOf returns a channel that is about to change.
func (m *Machine) channelOf(v Value) *channel {
	c := v.Obj.more.channel
	if v.Obj.kept && !m.keeping && !c.saved {
		old := *c
		c.queue, c.waiting, c.saved = slices.Clone(c.queue), nil, true
		m.AfterRun(func() { *c = old })
	}
	return c
}

// partner takes the first waiter that sends, or else receives, and marks its case as chosen.
func (c *channel) partner(sends bool) *waiter {
	c.waiting = slices.DeleteFunc(c.waiting, func(w waiter) bool { return w.done })
	for i := range c.waiting {
		if w := &c.waiting[i]; w.Send == sends {
			w.done, w.ok, w.chosen = true, true, w.index
			return w
		}
	}
	return nil
}

func (m *Machine) trySend(c *channel, v Value) bool {
	if c.closed {
		m.Misuse("send on closed channel")
	}
	if w := c.partner(false); w != nil {
		w.value = v
	} else if int64(len(c.queue)) < c.size {
		m.Reserve(32)
		c.queue = append(c.queue, v)
	} else {
		return false
	}
	return true
}

func (c *channel) tryReceive() (v Value, ok, ready bool) {
	if w := c.partner(true); w != nil {
		c.queue = append(c.queue, w.Value)
	}
	if len(c.queue) == 0 {
		return Value{}, false, c.closed
	}
	v, c.queue = c.queue[0], c.queue[1:]
	return v, true, true
}

// Select runs the first case that is ready, and returns its index and what it received.
// If none is, it waits or returns -1.
func (m *Machine) Select(wait bool, cases ...Case) (chosen int, received Value, ok bool) {
	for i, k := range cases {
		if k.Chan.Obj == nil {
			continue
		}
		c := m.channelOf(k.Chan)
		if m.Spend(4 + len(c.waiting)); k.Send {
			if m.trySend(c, k.Value) {
				return i, Value{}, false
			}
		} else if v, ok, ready := c.tryReceive(); ready {
			return i, v, ok
		}
	}
	if !wait {
		return -1, Value{}, false
	}
	o := new(outcome)
	for i, k := range cases {
		if k.Chan.Obj != nil {
			c := m.channelOf(k.Chan)
			c.waiting = append(c.waiting, waiter{o, k, i})
		}
	}
	m.Await(func() bool { return o.done })
	if cases[o.chosen].Send && !o.ok {
		m.Misuse("send on closed channel")
	}
	return o.chosen, o.value, o.ok && !cases[o.chosen].Send
}

// Close closes a channel.
func (m *Machine) Close(v Value) {
	if v.Obj == nil {
		m.fail(Failure{Kind: ir.KindCloseNil, Cond: ir.NonNil, X: v})
	}
	c := m.channelOf(v)
	if c.closed {
		m.Misuse("close of closed channel")
	}
	for _, w := range c.waiting {
		if !w.done {
			w.done, w.chosen = true, w.index
		}
	}
	c.closed, c.waiting = true, nil
}

// selectOp runs an ir.OpSelect, or a send or receive as a select of one case.
func (m *Machine) selectOp(regs []Value, s *site, wait bool) {
	cases := slices.Grow(make([]Case, 0, 4), len(s.args)/2)[:len(s.args)/2] // mostly on the stack
	for i := range cases {
		if cases[i].Chan = regs[s.args[2*i]]; s.args[2*i+1] >= 0 {
			cases[i].Send, cases[i].Value = true, regs[s.args[2*i+1]]
		}
	}
	chosen, v, ok := m.Select(wait, cases...)
	regs[s.dsts[0]], regs[s.dsts[1]] = Int(chosen), Bool(ok)
	received := s.dsts[2:]
	for i, k := range cases {
		if !k.Send {
			if regs[received[0]] = (Value{}); i == chosen {
				regs[received[0]] = v
			}
			received = received[1:]
		}
	}
}
