package verdict

import (
	"fmt"
	"go/token"
	"path"
	"runtime/debug"
	"strings"
)

// A Fault is a defect of absvet that cost one function its analysis.
type Fault struct {
	Func    string
	Pos     token.Pos
	Message string
}

// Guard runs work on the named function or package, and turns a panic into a
// fault, so that a defect costs no more than that. stage says what work does, or is empty.
func Guard(name string, pos token.Pos, stage string, work func()) (faults []Fault) {
	defer func() {
		if r := recover(); r != nil {
			if stage != "" {
				stage += ": "
			}
			faults = []Fault{{Func: name, Pos: pos, Message: describePanic(fmt.Sprint(stage, r), debug.Stack())}}
		}
	}()
	work()
	return nil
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
