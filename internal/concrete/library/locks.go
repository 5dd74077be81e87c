package library

import "github.com/absvet/absvet/internal/concrete/exec"

// A counter is one cell of an object of package sync. Such an object keeps its
// state in its own first cells, so that it is copied and rolled back with them.
type counter struct {
	m *exec.Machine
	p exec.Value
}

func counterAt(c *exec.Call, cell int32) counter { return counter{c.Machine, receiver(c).At(cell)} }

// settled returns a cell of an object of package sync. One that is part of the input starts as zero.
func settled(p exec.Value) exec.Value {
	if v, ok := exec.Peek(p); ok {
		return v
	}
	return exec.Value{}
}

func (k counter) get() int64  { return settled(k.p).N }
func (k counter) set(n int64) { k.m.Set(k.p, exec.Value{N: n}) }
func (k counter) zero() bool  { return k.get() == 0 }

// A lock's counter is the number of its readers, or else writing.
const writing = -1

func (k counter) lock() {
	if !k.zero() {
		k.m.Await(k.zero)
	}
	k.set(writing)
}

func (l *Library) addLocks() {
	for name, unlocked := range map[string]string{"Mutex": "sync: unlock of unlocked mutex", "RWMutex": "sync: Unlock of unlocked RWMutex"} {
		l.define("sync."+name+".", map[string]exec.Native{
			"Lock": func(c *exec.Call) { counterAt(c, 0).lock() },
			"TryLock": func(c *exec.Call) {
				if k := counterAt(c, 0); k.zero() {
					k.set(writing)
					c.Return(exec.Bool(true))
				}
			},
			"Unlock": func(c *exec.Call) {
				k := counterAt(c, 0)
				if k.get() != writing {
					c.Fatal(unlocked)
				}
				k.set(0)
			},
		})
	}
	l.define("sync.", map[string]exec.Native{
		"RWMutex.RLock":    readLock,
		"RWMutex.TryRLock": tryReadLock,
		"RWMutex.RUnlock":  readUnlock,
		"rlocker.Lock":     readLock,
		"rlocker.Unlock":   readUnlock,
		"WaitGroup.Add":    func(c *exec.Call) { addToGroup(c, c.Args[1].N) },
		"WaitGroup.Done":   func(c *exec.Call) { addToGroup(c, -1) },
		"WaitGroup.Wait":   func(c *exec.Call) { c.Await(counterAt(c, 0).zero) },
		"Once.Do":          doOnce,
		"Cond.Wait":        awaitSignal,
		"Cond.Signal": func(c *exec.Call) {
			woken := counterAt(c, condWoken)
			woken.set(min(woken.get()+1, counterAt(c, condTickets).get()))
		},
		"Cond.Broadcast": func(c *exec.Call) { counterAt(c, condWoken).set(counterAt(c, condTickets).get()) },
	})
}

func readLock(c *exec.Call) {
	k := counterAt(c, 0)
	if k.get() == writing {
		c.Await(func() bool { return k.get() != writing })
	}
	k.set(k.get() + 1)
}

func tryReadLock(c *exec.Call) {
	if k := counterAt(c, 0); k.get() != writing {
		k.set(k.get() + 1)
		c.Return(exec.Bool(true))
	}
}

func readUnlock(c *exec.Call) {
	k := counterAt(c, 0)
	if k.get() <= 0 {
		c.Fatal("sync: RUnlock of unlocked RWMutex")
	}
	k.set(k.get() - 1)
}

func addToGroup(c *exec.Call, delta int64) {
	k := counterAt(c, 0)
	if k.set(int64(int32(k.get() + delta))); k.get() < 0 {
		c.Misuse("sync: negative WaitGroup counter")
	}
}

func doOnce(c *exec.Call) {
	done, running := counterAt(c, 0), counterAt(c, 1)
	if !done.zero() {
		return
	}
	if c.Await(running.zero); !done.zero() {
		return
	}
	running.set(1)
	c.Finally(func() { c.CallValue(c.Args[1]) }, func() {
		done.set(1)
		running.set(0)
	})
}

// The cells of a Cond. Waiters draw tickets, and are woken in that order.
const (
	condLocker = iota
	condTickets
	condWoken
)

func awaitSignal(c *exec.Call) {
	tickets, woken, locker := counterAt(c, condTickets), counterAt(c, condWoken), receiver(c).At(condLocker)
	ticket := tickets.get()
	tickets.set(ticket + 1)
	c.Invoke(c.Get(locker), "Unlock")
	c.Await(func() bool { return woken.get() > ticket })
	c.Invoke(c.Get(locker), "Lock")
}
