package library

import (
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/concrete/exec"
)

// An environment holds the variables that the program itself has set. It starts empty.
type environment struct {
	values map[string]string
}

// Getenv returns a variable of the environment that the program has set, and whether there is one.
func (l *Library) Getenv(name string) (string, bool) {
	value, ok := l.environment.values[name]
	return value, ok
}

// changing returns the variables, which are about to change until the run ends.
func (e *environment) changing(m *exec.Machine) map[string]string {
	old := e.values
	m.Spend(len(old))
	m.AfterRun(func() { e.values = old })
	e.values = maps.Clone(old)
	return e.values
}

func (l *Library) addEnvironment() {
	e := &l.environment
	e.values = map[string]string{}
	lookup := func(c *exec.Call) {
		value, ok := l.Getenv(c.Args[0].Text())
		c.Return([]exec.Value{c.String(value), exec.Bool(ok)}[:len(c.Func.Sig.Out)]...)
	}
	l.define("os.", map[string]exec.Native{"Getenv": lookup, "LookupEnv": lookup})
	l.define("syscall.", map[string]exec.Native{
		"Getenv":   lookup,
		"Unsetenv": func(c *exec.Call) { delete(e.changing(c.Machine), c.Args[0].Text()) },
		"Clearenv": func(c *exec.Call) { clear(e.changing(c.Machine)) },
		"Setenv": func(c *exec.Call) {
			name, value := readText(c, c.Args[0]), readText(c, c.Args[1])
			if name == "" || strings.ContainsAny(name, "=\x00") || strings.Contains(value, "\x00") {
				const invalid = 22 // EINVAL
				c.Return(c.Box(c.Named("syscall", "Errno"), exec.Int(invalid)))
				return
			}
			e.changing(c.Machine)[name] = value
		},
		"Environ": func(c *exec.Call) {
			var list []exec.Value
			for _, name := range slices.Sorted(maps.Keys(e.values)) {
				c.Spend(2)
				list = append(list, c.String(name+"="+e.values[name]))
			}
			c.Return(c.NewSlice(c.Basic(reflect.String), list...))
		},
	})
}
