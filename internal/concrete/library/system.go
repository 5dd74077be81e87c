package library

import "github.com/absvet/absvet/internal/concrete/exec"

// addSystem adds what the runtime and the kernel do for a process that is left alone.
func (l *Library) addSystem() {
	l.addLocks()
	l.addShared()
	l.addAtomics()
	l.addRuntime()
	l.addCallers()
	l.addErrors()
	l.addContainers()
	l.addClock()
	l.addRandom()
	l.addProcess()
	l.addEnvironment()
	l.addDigests()
	l.addShortcuts()
	l.addLogging()
	l.addPrinting()
}

// define adds natives whose names have a prefix in common.
func (l *Library) define(prefix string, natives map[string]exec.Native) {
	for name, native := range natives {
		l.natives[prefix+name] = native
	}
}

// ignore adds natives that do nothing, and whose results are zero.
func (l *Library) ignore(prefix string, names ...string) {
	for _, name := range names {
		l.natives[prefix+name] = func(*exec.Call) {}
	}
}

func returns(results ...exec.Value) exec.Native {
	return func(c *exec.Call) { c.Return(results...) }
}

func returnsText(text string) exec.Native {
	return func(c *exec.Call) { c.Return(c.String(text)) }
}

// receiver returns the first argument, a pointer that the function would dereference.
func receiver(c *exec.Call) exec.Value {
	c.Dereference(c.Args[0])
	return c.Args[0]
}

// A structure is the address of a struct of the standard library, whose fields are known by name.
type structure struct {
	m *exec.Machine
	t *exec.Type
	p exec.Value
}

func newStructure(m *exec.Machine, t *exec.Type) structure { return structure{m, t, m.New(t)} }

// receiverStructure returns the struct that the receiver points to.
func receiverStructure(c *exec.Call) structure {
	return structure{c.Machine, c.Func.Recv.Elem, receiver(c)}
}

// field ends the run if this version of Go has no such field.
func (s structure) field(name string) structure {
	i := s.t.FieldIndex(name)
	if i < 0 {
		s.m.Stop(exec.Unsupported, "a type of "+s.t.Pkg)
	}
	return structure{s.m, s.t.Fields[i].Type, s.p.At(s.t.Offset(i))}
}

func (s structure) get(name string) exec.Value {
	f := s.field(name)
	return s.m.Load(f.p, f.t)
}

func (s structure) set(name string, v exec.Value) structure {
	f := s.field(name)
	s.m.Store(f.p, f.t, v)
	return s
}

// follow returns the struct that a field points to.
func (s structure) follow(name string) structure {
	p := s.get(name)
	s.m.Dereference(p)
	return structure{s.m, s.field(name).t.Elem, p}
}

// boxed returns the address as an interface value.
func (s structure) boxed() exec.Value { return s.m.Box(s.m.PointerTo(s.t), s.p) }

// callNamed calls a function or method of the standard library.
func callNamed(m *exec.Machine, pkg, name string, args ...exec.Value) []exec.Value {
	fn := m.Find(pkg, name)
	if fn == nil {
		m.Stop(exec.Unsupported, pkg+"."+name)
	}
	return m.Call(fn, args...)
}

// loadVariable returns the value of a variable of the standard library.
func loadVariable(m *exec.Machine, pkg, name string) exec.Value {
	p, t := m.Variable(pkg, name)
	if t == nil {
		m.Stop(exec.Unsupported, pkg+"."+name)
	}
	return m.Load(p, t)
}

// methodOf returns a method of t if it has this signature, or else nil.
func methodOf(m *exec.Machine, t *exec.Type, name string, in []*exec.Type, out ...*exec.Type) *exec.Func {
	if fn := m.Method(t, name); fn != nil && fn.Sig == m.FuncOf(in, out...) {
		return fn
	}
	return nil
}
