package vettool

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"sync"
	"time"
)

// StatusEnv names a folder in which a unit that takes long says what it is doing, for go vet shows nothing until it ends.
const StatusEnv = "ABSVET_STATUS"

// A status is the file of one unit. Whatever fails with it costs only the display.
type status struct {
	name, pkg string

	mu      sync.Mutex
	timer   *time.Timer // nil once stopped
	percent int         // of the witness search, or -1 before that
}

// startStatus writes the status of a package after a delay, and then several times a second.
func startStatus(dir, pkg string, delay time.Duration) *status {
	s := &status{pkg: path.Base(pkg), percent: -1}
	if dir != "" {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.name = filepath.Join(dir, strconv.FormatInt(time.Now().UnixNano(), 10))
		s.timer = time.AfterFunc(delay, s.write)
	}
	return s
}

func (s *status) searched(percent int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.percent = max(s.percent, percent)
}

func (s *status) write() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.timer == nil {
		return
	}
	text := fmt.Sprintf("proving %.20s", s.pkg)
	if s.percent >= 0 {
		text = fmt.Sprintf("searching %.20s, %d%%", s.pkg, s.percent)
	}
	if os.WriteFile(s.name+"~", []byte(text), 0o666) == nil {
		_ = os.Rename(s.name+"~", s.name)
	}
	s.timer.Reset(time.Second / 4)
}

func (s *status) stop() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.timer != nil {
		s.timer.Stop()
		s.timer = nil
		_ = os.Remove(s.name)
	}
}

// Status returns what the unit that has run the longest says in a folder, or "".
func Status(dir string) string {
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		if text, _ := os.ReadFile(filepath.Join(dir, e.Name())); len(text) > 0 {
			return string(text)
		}
	}
	return ""
}
