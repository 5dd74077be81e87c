package exec

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// initLimits bound the initialiser of one package.
var initLimits = Limits{Steps: 3_000_000, Cells: 2_000_000, Depth: 200}

// Initialise makes sure that a package's initialiser has run. It is called inside a run.
//
// Otherwise a package is initialised when code that mentions its variables is first
// called, so that a run does not pay for all that its package imports.
func (m *Machine) Initialise(pkg string) { m.need(m.unit(pkg)) }

// Partial reports whether a package's initialiser has run and had to skip something. The variables
// that it failed to set are poisoned, but a map that it was filling may just lack entries.
func (m *Machine) Partial(pkg string) bool { return m.unit(pkg).partial }

func (m *Machine) need(units ...*unit) {
	for _, u := range units {
		switch {
		case u.started:
		case m.keeping:
			m.initialise(u)
		default:
			m.wanted = append(m.wanted, u)
		}
	}
	if len(m.wanted) > 0 && !m.keeping {
		m.Stop(uninitialised, "")
	}
}

func (m *Machine) initialiseWanted() {
	m.rollBack()
	m.startMain()
	m.keeping, m.limits, m.serial = true, initLimits, m.lasting
	wanted := m.wanted
	m.wanted = nil
	m.need(wanted...)
	m.keeping, m.lasting = false, m.serial
}

func (m *Machine) initialise(u *unit) {
	u.started = true
	steps, cells := m.steps, m.cells
	m.steps, m.cells = initLimits.Steps, initLimits.Cells
	for i := 1; i < len(u.Globals); i++ {
		g := &u.Globals[i]
		if g.Pkg != "" || u.HasBodies() && !g.Linked {
			continue
		}
		t := m.resolve(u.scope, g.Type)
		m.tolerate(func() {
			p := m.addressOf(u.variables[g.Name], t)
			m.Store(p, t, m.unknown(t))
			if m.config.Variable != nil {
				if v, ok := m.config.Variable(m, u.Path+"."+g.Name, t); ok {
					m.Store(p, t, v)
				}
			}
		})
	}
	if u.Init != 0 && u.HasBody(u.Init) {
		fn := m.funcIn(u.scope, u.Init)
		if !m.tolerate(func() { m.Call(fn) }) || u.unfinished {
			u.partial = true
			m.distrust(u)
		}
		fn.ops, fn.constants = nil, nil // it runs once, and is often the largest of its package
	}
	m.Steps += initLimits.Steps - max(m.steps, 0)
	m.steps, m.cells = steps, cells
}

// tolerate runs a part of initialisation, and reports whether it came to its end.
func (m *Machine) tolerate(run func()) (ok bool) {
	g := m.g
	top, depth, stack := g.top, g.depth, g.stack
	defer func() {
		if r := recover(); r != nil {
			m.Incomplete = append(m.Incomplete, m.ending(fmt.Sprint(r)))
			m.end, m.raised, g.top, g.depth, g.stack, g.passing = nil, nil, top, depth, stack, nil
		}
	}()
	run()
	return true
}

// unknown returns a value of type t all of whose cells are poisoned.
func (m *Machine) unknown(t *Type) Value {
	if !t.Aggregate() {
		return Poison()
	}
	v := m.New(t)
	for cells, i := m.writable(v, t.Size()), 0; i < len(cells); i++ {
		cells[i] = Poison()
	}
	return v
}

// distrust poisons the variables that an unfinished initialiser may have been about to set.
func (m *Machine) distrust(u *unit) {
	for i := 1; i < len(u.Globals); i++ {
		if g := &u.Globals[i]; g.Pkg == "" {
			// The standard library sets its structs on first use, if at all.
			if t := m.resolve(u.scope, g.Type); t.Size() <= 1<<10 && (t.Kind != reflect.Struct || u.own || !standardPath(u.Path)) {
				m.steps, m.cells = max(m.steps, 1<<14), max(m.cells, 1<<14)
				m.poisonZeros(m.addressOf(u.variables[g.Name], t), t)
			}
		}
	}
}

// poisonZeros poisons a variable or its fields where they are still zero, but for locks and their like.
func (m *Machine) poisonZeros(p Value, t *Type) {
	switch {
	case t.Size() == 0 || t.Pkg == "sync":
	case t.Kind == reflect.Struct:
		for i, f := range t.Fields {
			m.poisonZeros(p.At(t.Offset(i)), f.Type)
		}
	case !slices.ContainsFunc(written(p, t.Size()), func(v Value) bool { return v != Value{} }):
		m.Store(p, t, m.unknown(t))
	}
}

// initImport stands for the call of an imported package's initialiser. One with an init function
// may register itself somewhere, and cannot wait until its variables are needed. The standard
// library is spared: what it registers, such as hashes and image formats, it also does without.
func (m *Machine) initImport(path string) {
	if !standardPath(path) || m.unit(path).own {
		if u := m.unit(path); u.Registers || u.own {
			m.need(u)
		}
	}
}

func standardPath(path string) bool {
	first, _, _ := strings.Cut(path, "/")
	return !strings.Contains(first, ".")
}
