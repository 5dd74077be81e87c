package cli

import (
	"fmt"
	"io"
	"sync"
	"time"
)

// A meter keeps a line of progress at the foot of a terminal, once a run has
// taken a second. What is written to it appears above that line.
type meter struct {
	w     io.Writer
	start time.Time

	mu          sync.Mutex
	timer       *time.Timer // nil once stopped, or without a terminal
	done, total int
	shown       bool
}

func startMeter(w io.Writer) *meter {
	m := &meter{w: w, start: time.Now()}
	if canRedraw(w) {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.timer = time.AfterFunc(time.Second, m.draw)
	}
	return m
}

func (m *meter) update(done, total int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.done, m.total = done, total
}

func (m *meter) draw() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.timer == nil {
		return
	}
	state := fmt.Sprintf("%d of %d packages done", m.done, m.total)
	if m.done == 0 {
		state += "; dependencies come first"
	}
	m.erase()
	fmt.Fprintf(m.w, "analysing: %s (%.0f s)", state, time.Since(m.start).Seconds())
	m.shown = true
	m.timer.Reset(time.Second / 4)
}

func (m *meter) erase() {
	if m.shown {
		fmt.Fprint(m.w, "\r\x1b[K")
		m.shown = false
	}
}

func (m *meter) Write(p []byte) (int, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.erase()
	return m.w.Write(p)
}

func (m *meter) stop() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.timer != nil {
		m.timer.Stop()
		m.timer = nil
	}
	m.erase()
}
