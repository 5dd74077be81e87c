package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/absvet/absvet/internal/driver/vettool"
)

// A meter keeps a line of progress at the foot of a terminal, once a run has
// taken a second. What is written to it appears above that line.
type meter struct {
	w     io.Writer
	start time.Time
	units string // the folder in which units leave their status, or ""

	mu    sync.Mutex
	timer *time.Timer // nil once stopped, or without a terminal
	state string
	hint  string // shown while no unit has anything to say
	shown bool
}

func startMeter(w io.Writer, state string) *meter {
	m := &meter{w: w, state: state, start: time.Now()}
	if canRedraw(w) {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.units, _ = os.MkdirTemp("", "absvet")
		m.timer = time.AfterFunc(time.Second, m.draw)
	}
	return m
}

func (m *meter) update(done, total int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.state, m.hint = fmt.Sprintf("analysing: %d of %d packages done", done, total), ""; done == 0 {
		m.hint = "dependencies come first"
	}
}

func (m *meter) draw() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.timer == nil {
		return
	}
	m.erase()
	line := m.state
	if more := cmp.Or(vettool.Status(m.units), m.hint); more != "" {
		line += "; " + more
	}
	fmt.Fprintf(m.w, "%s (%.0f s)", line, time.Since(m.start).Seconds())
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
		_ = os.RemoveAll(m.units)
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
