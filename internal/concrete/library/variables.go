package library

import (
	"reflect"

	"github.com/absvet/absvet/internal/concrete/exec"
)

// Variable is for exec.Config.Variable. A variable of type error gets an error of its own.
func (l *Library) Variable(m *exec.Machine, name string, t *exec.Type) (exec.Value, bool) {
	if v, ok := textVariable(name); ok {
		return v, true
	}
	switch name {
	case "syscall.Stdin":
		return exec.Int(0), true
	case "syscall.Stdout":
		return exec.Int(1), true
	case "syscall.Stderr":
		return exec.Int(2), true
	case "crypto/rand.Reader":
		return l.entropy.newReader(m), true
	case "internal/poll.ErrDeadlineExceeded":
		return newStructure(m, m.Named("internal/poll", "DeadlineExceededError")).boxed(), true
	}
	switch {
	case t == m.Error:
		return NewError(m, name), true
	case t.Kind == reflect.Struct && t.Pkg == "" && len(t.Fields) > 0 && t.Fields[0].Type.Is("internal/cpu", "CacheLinePad"):
		return exec.Value{}, true // a processor with no optional features, for which there is code in Go
	}
	return exec.Value{}, false
}
