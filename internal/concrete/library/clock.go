package library

import (
	"time"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
)

const (
	bootTime = 1_750_000_000 * int64(time.Second) // since 1970
	runTime  = int64(time.Hour)                   // since boot, when each run begins
	tick     = 1013                               // nanoseconds that it takes to read the clock
)

// A clock is the time of the interpreted program. Packages are initialised before any run begins.
type clock struct {
	initialising int64 // nanoseconds since boot
	alarms       map[*exec.Object]*alarm
}

// An alarm is the state of a time.Timer or a time.Ticker.
type alarm struct {
	channel, f exec.Value // one is nil
	periodic   bool
	pending    *exec.Timer
	dormant    bool // a package initialiser has set it, and it does not go off in any run
}

// read returns the nanoseconds since boot.
func (k *clock) read(m *exec.Machine) int64 {
	if m.Initialising() {
		k.initialising += tick
		return k.initialising
	}
	m.Clock += tick
	return runTime + m.Clock
}

func (l *Library) addClock() {
	k := &clock{alarms: map[*exec.Object]*alarm{}}
	now := func(c *exec.Call) {
		uptime := k.read(c.Machine)
		wall := bootTime + uptime
		c.Return(exec.Value{N: wall / int64(time.Second)}, exec.Value{N: wall % int64(time.Second)}, exec.Value{N: uptime})
	}
	l.ignore("time.", "runtimeIsBubbled")
	l.define("time.", map[string]exec.Native{
		"now":         now,
		"runtimeNow":  now,
		"runtimeNano": func(c *exec.Call) { c.Return(exec.Value{N: k.read(c.Machine)}) },
		"Sleep":       k.sleep,
		"initLocal": func(c *exec.Call) { // a location without zones is UTC
			p, t := c.Variable("time", "localLoc")
			structure{c.Machine, t, p}.set("name", c.String("Local"))
		},
		"loadLocation": func(c *exec.Call) { c.Stop(exec.Unsupported, "a time zone") },
		"NewTimer":     func(c *exec.Call) { k.start(c, &alarm{channel: c.MakeChan(1)}) },
		"AfterFunc":    func(c *exec.Call) { k.start(c, &alarm{f: c.Args[1]}) },
		"NewTicker": func(c *exec.Call) {
			c.Require(c.Compute(term.Less, exec.Value{}, c.Args[0]), "non-positive interval for NewTicker")
			k.start(c, &alarm{channel: c.MakeChan(1), periodic: true})
		},
		"Timer.Stop": func(c *exec.Call) {
			c.Return(exec.Bool(k.alarm(c, "time: Stop called on uninitialized Timer").stop(c.Machine)))
		},
		"Timer.Reset": func(c *exec.Call) {
			a := k.alarm(c, "time: Reset called on uninitialized Timer")
			c.Return(exec.Bool(a.stop(c.Machine)))
			a.set(c.Machine, c.Args[1].N)
		},
		"Ticker.Stop": func(c *exec.Call) {
			if a := k.alarms[receiver(c).Obj]; a != nil {
				a.stop(c.Machine)
			}
		},
		"Ticker.Reset": func(c *exec.Call) {
			c.Require(c.Compute(term.Less, exec.Value{}, c.Args[1]), "non-positive interval for Ticker.Reset")
			a := k.alarm(c, "time: Reset called on uninitialized Ticker")
			a.stop(c.Machine)
			a.set(c.Machine, c.Args[1].N)
		},
	})
}

func (k *clock) sleep(c *exec.Call) {
	if c.Args[0].N <= 0 {
		return
	}
	if c.Initialising() {
		if c.Args[0].N > runTime/2-k.initialising {
			c.Stop(exec.Blocked, "")
		}
		k.initialising += c.Args[0].N
		return
	}
	over := false
	c.After(c.Args[0].N, func() { over = true })
	c.Await(func() bool { return over })
}

// start returns a new Timer or Ticker. Both have the channel first, and then a flag that says they are initialised.
func (k *clock) start(c *exec.Call, a *alarm) {
	p := c.Record(a.channel, exec.Bool(true))
	k.alarms[p.Obj] = a
	c.AfterRun(func() { delete(k.alarms, p.Obj) })
	a.set(c.Machine, c.Args[0].N)
	c.Return(p)
}

// alarm returns that of the receiver.
func (k *clock) alarm(c *exec.Call, uninitialised string) *alarm {
	a := k.alarms[receiver(c).Obj]
	if a == nil {
		if flag, known := exec.Peek(c.Args[0].At(1)); known && flag == (exec.Value{}) {
			c.PanicText(uninitialised)
		}
		c.Stop(exec.Unsupported, "a timer that was not made by package time")
	}
	return a
}

func (a *alarm) set(m *exec.Machine, delay int64) {
	fire := func() {
		if a.channel.Nil() {
			m.Go(func() { m.CallValue(a.f) })
			return
		}
		m.Select(false, exec.Case{Chan: a.channel, Send: true, Value: callNamed(m, "time", "Now")[0]})
		if a.periodic {
			a.set(m, delay)
		}
	}
	if delay <= 0 {
		fire()
	} else if m.Initialising() {
		a.dormant = true
	} else {
		a.pending = m.After(delay, fire)
	}
}

// stop reports whether the alarm was still to be delivered. No stale time stays in its channel.
func (a *alarm) stop(m *exec.Machine) bool {
	_, _, undelivered := m.Select(false, exec.Case{Chan: a.channel})
	if a.dormant {
		a.dormant = false
		m.AfterRun(func() { a.dormant = true })
		return true
	}
	return m.Cancel(a.pending) || undelivered
}
