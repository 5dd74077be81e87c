package verdict

import (
	"cmp"
	"fmt"
	"go/token"
	"path"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
)

// A Fault is a defect of absvet that cost one function its analysis.
type Fault struct {
	Func    string
	Pos     token.Pos
	Message string
}

// Faults gathers those of many goroutines. Its zero value is ready.
type Faults struct {
	mu   sync.Mutex
	list []Fault
}

// Add keeps f.
func (fs *Faults) Add(f Fault) {
	fs.mu.Lock()
	defer fs.mu.Unlock()
	fs.list = append(fs.list, f)
}

// All returns the faults, in an order that does not depend on that of their adding.
func (fs *Faults) All() []Fault {
	fs.mu.Lock()
	defer fs.mu.Unlock()
	return slices.SortedFunc(slices.Values(fs.list), func(a, b Fault) int {
		return cmp.Or(cmp.Compare(a.Func, b.Func), cmp.Compare(a.Message, b.Message))
	})
}

// Guard runs work on the named function or package, and reports whether it ended. It turns a panic
// into a fault, so that a defect costs no more than that. stage says what work does, or is empty.
func (fs *Faults) Guard(name string, pos token.Pos, stage string, work func()) (ended bool) {
	defer func() {
		if r := recover(); r != nil {
			if stage != "" {
				stage += ": "
			}
			fs.Add(Fault{Func: name, Pos: pos, Message: describePanic(fmt.Sprint(stage, r), debug.Stack())})
		}
	}()
	work()
	return true
}

// describePanic adds to a panic's message the place in absvet that raised it.
// It leaves out addresses and directories, so that the text is the same on every run.
func describePanic(message string, stack []byte) string {
	_, below, _ := strings.Cut(string(stack), "\npanic(")
	for line := range strings.Lines(below) {
		if place, _, _ := strings.Cut(strings.TrimSpace(line), " +0x"); line[0] == '\t' && !strings.Contains(place, "runtime/") {
			return message + " at " + path.Base(place)
		}
	}
	return message
}
