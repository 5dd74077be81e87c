// Package library gives the executor the standard library's functions whose
// own code it cannot run, or runs too slowly, or cannot solve for.
//
// All other functions run from their bodies. No native reads or changes the
// host: what depends on the world outside is input, and belongs to package witness.
package library

import (
	"strings"

	"github.com/absvet/absvet/internal/concrete/exec"
)

// A Library holds the natives of one machine.
type Library struct {
	natives     map[string]exec.Native
	symbols     symbols
	entropy     entropy
	environment environment
	mirror      mirror
	state       *exec.Type // see stateType
	digest      *exec.Type // see newDigest
}

// New returns a library for one machine.
func New() *Library {
	l := &Library{natives: map[string]exec.Native{}}
	l.addText()
	l.addSystem()
	l.addReflection()
	return l
}

// Native is for exec.Config.Library.
func (l *Library) Native(name string) exec.Native {
	native := l.natives[name]
	if native == nil && strings.HasPrefix(name, "reflect.") { // no stand-in could make up its results
		return func(c *exec.Call) { c.Stop(exec.Unsupported, name) }
	}
	return native
}

// NewError returns errors.New(text).
func NewError(m *exec.Machine, text string) exec.Value {
	t := m.Named("errors", "errorString")
	if len(t.Fields) == 0 {
		m.Stop(exec.Unsupported, "a type of errors")
	}
	return m.Box(m.PointerTo(t), m.Record(m.String(text)))
}
