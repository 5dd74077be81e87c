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

	mu    sync.Mutex
	timer *time.Timer // nil once stopped, or without a terminal
	state string
	shown bool
}

func startMeter(w io.Writer, state string) *meter {
	m := &meter{w: w, state: state, start: time.Now()}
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
	m.state = fmt.Sprintf("analysing: %d of %d packages done", done, total)
	if done == 0 {
		m.state += "; dependencies come first"
	}
}

func (m *meter) draw() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.timer == nil {
		return
	}
	m.erase()
	fmt.Fprintf(m.w, "%s (%.0f s)", m.state, time.Since(m.start).Seconds())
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

// metered shows a meter while a command works on the whole program, up to its first output.
func metered(run runFunc) runFunc {
	return func(args []string, stdout, stderr io.Writer) error {
		m := startMeter(stderr, "analysing the whole program")
		defer m.stop()
		return run(args, afterMeter{m, stdout}, afterMeter{m, stderr})
	}
}

// An afterMeter stops the meter before it writes.
type afterMeter struct {
	m *meter
	w io.Writer
}

func (a afterMeter) Write(p []byte) (int, error) {
	a.m.stop()
	return a.w.Write(p)
}
