package concrete

import (
	"iter"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// A scheduler runs goroutines as coroutines of the first one.
type scheduler struct {
	goroutines []*goroutine
	current    *goroutine // nil while the first one runs
}

type goroutine struct {
	resume func() (struct{}, bool)
	stop   func()
	yield  func(struct{}) bool
}

// stopped unwinds a goroutine that is still blocked when the run ends.
type stopped struct{}

func (s *scheduler) spawn(run func()) {
	g := new(goroutine)
	g.resume, g.stop = iter.Pull(func(yield func(struct{}) bool) {
		defer func() {
			if r := recover(); r != nil && r != (stopped{}) {
				panic(ErrLimit) // a real process would die, and could report nothing
			}
		}()
		g.yield = yield
		run()
	})
	s.goroutines = append(s.goroutines, g)
}

func (s *scheduler) stopGoroutines() {
	for _, g := range s.goroutines {
		g.stop()
	}
	*s = scheduler{}
}

// await lets other goroutines run until ready holds. A deadlock runs out of steps.
func (m *Machine) await(ready func() bool) {
	for !ready() {
		m.step()
		if m.current != nil {
			if !m.current.yield(struct{}{}) {
				panic(stopped{})
			}
			continue
		}
		for _, m.current = range slices.Clone(m.goroutines) {
			m.current.resume()
		}
		m.current = nil
	}
}

// A Chan is a channel. A value beyond its size belongs to a sender that is still blocked.
type Chan struct {
	size     int
	queue    []Value
	received int
	closed   bool
}

func (c *Chan) canReceive() bool { return c != nil && (len(c.queue) > 0 || c.closed) }

func (c *Chan) canSend() bool { return c != nil && (len(c.queue) < c.size || c.closed) }

func (f *Frame) send(c *Chan, v Value) {
	f.m.await(func() bool { return c != nil })
	if c.closed {
		f.fail()
	}
	c.queue = append(c.queue, v)
	sent := c.received + len(c.queue)
	f.m.await(func() bool { return sent <= c.received+c.size })
}

func (f *Frame) receive(ch ir.Reg) (Value, bool) {
	c, _ := f.Value(ch).(*Chan)
	f.m.await(c.canReceive)
	if len(c.queue) == 0 {
		return f.types.zero(elem(f.typeOf(ch))), false
	}
	v := c.queue[0]
	c.queue = c.queue[1:]
	c.received++
	return v, true
}

func (f *Frame) communicate(in *ir.Instr, args []Value) []Value {
	if in.Op == ir.OpSelect {
		return f.choose(in, args)
	}
	switch c, _ := args[0].(*Chan); in.Op {
	case ir.OpRecv:
		v, ok := f.receive(in.Args[0])
		return []Value{v, ok}
	case ir.OpSend:
		f.send(c, args[1])
	case ir.OpClose:
		if c.closed {
			f.fail()
		}
		c.closed = true
	}
	return nil
}

// choose runs the first case of a select that is ready. A send is ready only on a buffered channel.
func (f *Frame) choose(in *ir.Instr, args []Value) []Value {
	chosen := -1
	f.m.await(func() bool {
		for i := len(args) - 2; i >= 0; i -= 2 {
			if c, _ := args[i].(*Chan); in.Args[i+1] == ir.NoReg && c.canReceive() || in.Args[i+1] != ir.NoReg && c.canSend() {
				chosen = i / 2
			}
		}
		return chosen >= 0 || !in.Blocking
	})
	results := []Value{int64(chosen), false}
	for i := 0; i < len(args); i += 2 {
		switch sends := in.Args[i+1] != ir.NoReg; {
		case sends && chosen == i/2:
			f.send(args[i].(*Chan), args[i+1])
		case chosen == i/2:
			v, ok := f.receive(in.Args[i])
			results = append(results, v)
			results[1] = ok
		case !sends:
			results = append(results, f.types.zero(elem(f.typeOf(in.Args[i]))))
		}
	}
	return results
}
