package library

import (
	"go/types"
	"reflect"

	"github.com/absvet/absvet/internal/concrete/exec"
)

// A mirror is package reflect for one machine.
type mirror struct {
	// anchor is an empty object. A *reflect.rtype points into it, at the ID of its type.
	anchor *exec.Object
	lite   *exec.Type // the dynamic type of a reflectlite.Type
	swap   *exec.Func
}

func (l *Library) addReflection() {
	r := &l.mirror
	r.anchor = new(exec.Object)
	l.define("internal/reflectlite.", map[string]exec.Native{
		"TypeOf":    func(c *exec.Call) { c.Return(r.liteType(c.Machine, c.TypeByID(c.Args[0].N))) },
		"ValueOf":   r.valueOf,
		"Value.Len": func(c *exec.Call) { c.Return(r.open(c.Machine, c.Args[0]).length()) },
		"Swapper":   r.swapper,
	})
}

func (r *mirror) word(t *exec.Type) exec.Value { return exec.Value{Obj: r.anchor, Off: t.ID} }

// liteType returns t as a reflectlite.Type, with the methods that packages errors and context call.
func (r *mirror) liteType(m *exec.Machine, t *exec.Type) exec.Value {
	if t == nil {
		return exec.Value{}
	}
	if r.lite == nil {
		r.lite = m.NewType("internal/reflectlite", "rtype", m.PointerTo(m.Basic(reflect.Int)))
		add := func(name string, result *exec.Type, get func(t *exec.Type) exec.Value) {
			m.AddMethod(r.lite, name, m.FuncOf(nil, result), func(c *exec.Call) { c.Return(get(m.TypeByID(int64(c.Args[0].Off)))) })
		}
		add("Comparable", m.Basic(reflect.Bool), func(t *exec.Type) exec.Value { return exec.Bool(t.Comparable()) })
		add("String", m.Basic(reflect.String), func(t *exec.Type) exec.Value { return m.String(t.String()) })
		add("Elem", m.Named("internal/reflectlite", "Type"), func(t *exec.Type) exec.Value { return r.liteType(m, t.Elem) })
	}
	return m.Box(r.lite, r.word(t))
}

// assignable reports whether a value of type from can be assigned to a variable of type to.
func assignable(m *exec.Machine, from, to *exec.Type) bool {
	switch {
	case from == to:
		return true
	case to.Kind == reflect.Interface:
		return m.Implements(from, to)
	case from.Name != "" && to.Name != "":
		return false
	case from.Kind == reflect.Chan && to.Kind == reflect.Chan && from.Len == int64(types.SendRecv):
		return from.Elem == to.Elem
	}
	return from.Under == to.Under
}

// The flags of a reflect.Value.
const (
	addressable = 1 << iota
	unexported  // it was reached through a field that is not exported
	embedded    // it is an embedded field that is not exported, whose own fields may be
)

// A reflected is a reflect.Value, whose three cells are its type, its data and its flags.
type reflected struct {
	m     *exec.Machine
	t     *exec.Type // nil for the zero Value
	data  exec.Value // the address if it is addressable, or else the value
	flags int64
}

// indirect reports whether the second cell of a reflect.Value points to its data, so that it is always a pointer.
func (v reflected) indirect() bool {
	k := v.t.Kind
	return v.flags&addressable == 0 && k != reflect.Pointer && k != reflect.Map && k != reflect.Chan && !v.t.Aggregate()
}

func (r *mirror) open(m *exec.Machine, cells exec.Value) reflected {
	word := m.Get(cells)
	if word.Nil() {
		return reflected{m: m}
	}
	if word.Obj != r.anchor {
		m.Stop(exec.Unsupported, "a reflect.Value from the input")
	}
	v := reflected{m, m.TypeByID(int64(word.Off)), m.Get(cells.At(1)), m.Get(cells.At(2)).N}
	if v.indirect() {
		v.data = m.Get(v.data)
	}
	return v
}

func (r *mirror) close(v reflected) exec.Value {
	switch {
	case v.t == nil:
		return exec.Value{}
	case v.t.Kind == reflect.Invalid:
		v.m.Stop(exec.Unsupported, "a type of "+v.t.Pkg)
	case v.indirect():
		v.data = v.m.Record(v.data)
	}
	return v.m.Record(r.word(v.t), v.data, exec.Value{N: v.flags})
}

// reflectedOf returns the dynamic value of an interface.
func reflectedOf(m *exec.Machine, boxed exec.Value) reflected {
	t, v := m.Unbox(boxed)
	return reflected{m: m, t: t, data: v}
}

func (r *mirror) valueOf(c *exec.Call) { c.Return(r.close(reflectedOf(c.Machine, c.Args[0]))) }

func (v reflected) readOnly() bool { return v.flags&(unexported|embedded) != 0 }

// load returns the value.
func (v reflected) load() exec.Value {
	if v.flags&addressable != 0 {
		return v.m.Load(v.data, v.t)
	}
	return v.data
}

func (v reflected) length() exec.Value {
	if v.t == nil || v.t.Kind != reflect.Slice {
		v.m.PanicText("reflect: call of reflect.Value.Len on a value that is no slice")
	}
	return v.load().Length()
}

func (r *mirror) swapper(c *exec.Call) {
	m, v := c.Machine, reflectedOf(c.Machine, c.Args[0])
	v.length()
	if r.swap == nil {
		r.swap = m.NewFunc("reflect.Swapper.func1", c.Func.Sig.Out[0], func(c *exec.Call) {
			s, elem := m.Get(c.Bound), m.TypeByID(m.Get(c.Bound.At(1)).N)
			p, q := s.Element(elem, int(c.Args[0].N)), s.Element(elem, int(c.Args[1].N))
			saved := m.Load(p, elem)
			m.Move(p, q, elem.Size())
			m.Store(q, elem, saved)
		})
	}
	c.Return(r.swap.Bind(m.Record(v.data, exec.Int(int(v.t.Elem.ID)))))
}
