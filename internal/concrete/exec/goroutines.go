package exec

import (
	"iter"
	"slices"
)

const (
	maxGoroutines = 256 // that have started and not ended
	stackChunk    = 1 << 10
)

// A scheduler runs goroutines as coroutines of the main one. It switches only when
// one waits, in the order of their creation, and lets time pass only when all wait.
type scheduler struct {
	g       *goroutine // the one that is running
	main    goroutine
	others  []*goroutine
	timers  []*Timer
	spawned bool
	// Clock is the nanoseconds that have passed in this run.
	Clock int64
}

type goroutine struct {
	top     *Frame
	frames  []*Frame // by depth, to be used again
	depth   int
	stack   []Value // what is free of the current chunk
	results []Value
	passing *Panic // for the next frame to handle

	start  func()
	ready  func() bool
	resume func() (struct{}, bool)
	stop   func()
	yield  func(struct{}) bool
}

// A Timer calls a function at a time. That function must not wait.
type Timer struct {
	when int64
	fire func()
}

func (m *Machine) startMain() {
	g := &m.main
	m.spawned = false
	if g.frames == nil {
		g.frames = []*Frame{{regs: make([]Value, 16*stackChunk)}} // never runs, and keeps the first chunk
	}
	g.top, g.depth, g.stack, g.passing = nil, 0, g.frames[0].regs, nil
	m.g, m.timers, m.Clock, m.loops = g, nil, 0, m.loops[:0]
}

// Go starts a goroutine. One that a package initialiser starts never runs.
func (m *Machine) Go(run func()) {
	m.Reserve(256)
	if m.Spend(50); !m.keeping {
		m.spawned = true
		m.others = append(m.others, &goroutine{start: run, frames: []*Frame{nil}})
	}
}

func (m *Machine) launch(g *goroutine) {
	started := 0
	for _, other := range m.others {
		if other.resume != nil {
			started++
		}
	}
	if m.Spend(200 + len(m.others)/8); started >= maxGoroutines {
		m.Stop(OutOfMemory, "")
	}
	g.resume, g.stop = iter.Pull(func(yield func(struct{}) bool) {
		g.yield = yield
		if p := m.catch(g.start); p != nil && !p.exit {
			m.abandon(End{Why: Panicked, Panic: p})
		}
	})
}

func (m *Machine) stopGoroutines() {
	m.end, m.raised = &End{}, nil
	for _, g := range m.others {
		if g.stop != nil {
			func() {
				defer func() { _ = recover() }() // how Await unwinds it
				g.stop()
			}()
		}
	}
	m.others, m.g = nil, &m.main
}

// turn runs each goroutine that can go on until it waits, and reports whether there was one.
func (m *Machine) turn() (progress bool) {
	for i := 0; i < len(m.others); i++ {
		g := m.others[i]
		if m.Spend(1); g.ready != nil && !g.ready() {
			continue
		}
		if g.resume == nil {
			m.launch(g)
		}
		m.Spend(20)
		m.g, progress = g, true
		_, alive := g.resume()
		if m.g = &m.main; !alive {
			m.others = slices.Delete(m.others, i, i+1)
			i--
		}
	}
	return progress
}

// Settle lets the other goroutines run until all of them wait. No time passes.
func (m *Machine) Settle() {
	for m.g == &m.main && m.turn() {
	}
}

// Yield lets the other goroutines run once.
func (m *Machine) Yield() {
	if m.g != &m.main {
		m.suspend(nil)
	} else if !m.keeping {
		m.turn()
	}
}

func (m *Machine) suspend(ready func() bool) {
	g := m.g
	if g.ready = ready; !g.yield(struct{}{}) {
		panic(unwinding("the run is over"))
	}
}

// Await lets other goroutines run, and time pass, until ready holds. Ready must not change anything.
func (m *Machine) Await(ready func() bool) {
	for !ready() {
		if m.g != &m.main {
			m.suspend(ready)
		} else if !m.turn() {
			m.passTime()
		}
	}
}

func (m *Machine) passTime() {
	if len(m.timers) == 0 {
		m.Stop(Blocked, "")
	}
	m.Spend(500) // so that a ticker does not keep a deadlock alive for long
	t := m.timers[0]
	m.timers, m.Clock = m.timers[1:], max(m.Clock, t.when)
	t.fire()
}

// After sets a timer.
func (m *Machine) After(nanoseconds int64, fire func()) *Timer {
	m.Spend(10 + len(m.timers))
	t := &Timer{m.Clock + min(max(nanoseconds, 0), 1<<60), fire}
	i := slices.IndexFunc(m.timers, func(other *Timer) bool { return other.when > t.when })
	if i < 0 {
		i = len(m.timers)
	}
	m.timers = slices.Insert(m.timers, i, t)
	return t
}

// Cancel stops a timer, and reports whether it had yet to fire.
func (m *Machine) Cancel(t *Timer) bool {
	i := slices.Index(m.timers, t)
	if i >= 0 {
		m.timers = slices.Delete(m.timers, i, i+1)
	}
	return i >= 0
}

// Spawned reports whether the latest run started a goroutine.
func (m *Machine) Spawned() bool { return m.spawned }
