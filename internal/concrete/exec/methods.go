package exec

import (
	"go/token"
	"reflect"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/ir"
)

// A selection is the way from a receiver, through embedded fields, to a method.
type selection struct {
	path     []int
	holder   *Type // the named type or interface at the end of the path
	indirect bool  // there is a pointer on the way
}

// AddMethod gives a method to a type made by NewType. The receiver is the native's first argument.
func (m *Machine) AddMethod(t *Type, id string, sig *Type, native Native) {
	if t.methods == nil {
		t.methods = map[string]*Func{}
	}
	fn := m.NewFunc(t.String()+"."+id, sig, native)
	fn.Recv, t.methods[id] = t, fn
}

// Method returns the method of t that has a code.MethodID, or nil. Its first parameter has type t.
func (m *Machine) Method(t *Type, id string) *Func {
	fn, ok := t.methods[id]
	if !ok {
		if fn = m.findMethod(t, id); t.methods == nil {
			t.methods = map[string]*Func{}
		}
		t.methods[id] = fn
	}
	return fn
}

// MethodNames returns the exported methods of t, sorted.
func (m *Machine) MethodNames(t *Type) []string {
	var names []string
	for level := range embeddings(t) {
		for _, s := range level {
			if s.holder.Kind == reflect.Interface {
				for _, f := range s.holder.Fields {
					names = append(names, f.Name)
				}
			} else if s.holder.decl != nil {
				for _, f := range s.holder.decl.Methods {
					names = append(names, methodName(s.holder.owner.Funcs[f].Name))
				}
			}
		}
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return !token.IsExported(name) || m.Method(t, name) == nil })
}

func methodName(qualified string) string { return qualified[strings.LastIndexByte(qualified, '.')+1:] }

// embeddings yields t and the types that it embeds, by depth.
func embeddings(t *Type) func(func([]selection) bool) {
	return func(yield func([]selection) bool) {
		level := []selection{{holder: t}}
		if t.Kind == reflect.Pointer && t.Name == "" {
			if t.Elem.Kind == reflect.Interface {
				return
			}
			level[0] = selection{holder: t.Elem, indirect: true}
		}
		for seen := map[*Type]bool{}; len(level) > 0 && yield(level); {
			var next []selection
			ways := map[*Type]int{} // two make a method ambiguous, and more could be exponentially many
			for _, s := range level {
				seen[s.holder] = true
			}
			for _, s := range level {
				for i, f := range s.holder.Fields {
					if !f.Embedded {
						continue
					}
					inner := selection{append(slices.Clip(s.path), i), f.Type, s.indirect}
					if f.Type.Kind == reflect.Pointer && f.Type.Name == "" {
						inner.holder, inner.indirect = f.Type.Elem, true
					}
					if ways[inner.holder]++; !seen[inner.holder] && ways[inner.holder] <= 2 {
						next = append(next, inner)
					}
				}
			}
			level = next
		}
	}
}

func (m *Machine) findMethod(t *Type, id string) *Func {
	for level := range embeddings(t) {
		var found *Func
		matches := 0
		for _, s := range level {
			if i := slices.IndexFunc(s.holder.Fields, func(f Field) bool { return code.MethodID(f.Member) == id }); i >= 0 {
				if matches++; s.holder.Kind == reflect.Interface {
					found = m.promote(t, s, id, s.holder.Fields[i].Type, nil)
				}
			} else if fn := m.declaredMethod(s.holder, id); fn != nil {
				if matches++; fn.Recv == t && len(s.path) == 0 {
					found = fn
				} else if s.indirect || fn.Recv == s.holder {
					found = m.promote(t, s, id, fn.Sig, fn)
				}
			}
		}
		if matches == 1 {
			return found
		} else if matches > 1 {
			break
		}
	}
	return nil
}

func (m *Machine) declaredMethod(t *Type, id string) *Func {
	if t.decl == nil {
		if fn := t.methods[id]; fn != nil && !fn.wrapper {
			return fn
		}
		return nil
	}
	name := methodName(id)
	if name != id && id != t.Pkg+"."+name {
		return nil
	}
	if f, ok := t.owner.funcs[t.Name+"."+name]; ok {
		return m.instance(t.owner, f, t.Args)
	}
	return nil
}

// promote returns a method of t that follows s, and calls target or else the method of the interface there.
func (m *Machine) promote(t *Type, s selection, id string, sig *Type, target *Func) *Func {
	fn := m.NewFunc(t.String()+"."+methodName(id), sig, func(c *Call) {
		recv, holder := c.Args[0], t
		for _, i := range s.path {
			if holder.Kind != reflect.Pointer {
				recv, holder = m.Field(recv, holder, i), holder.Fields[i].Type
				continue
			}
			m.Dereference(recv)
			field := holder.Elem.Fields[i].Type
			if recv, holder = recv.At(holder.Elem.Offset(i)), m.PointerTo(field); field.Kind == reflect.Pointer {
				recv, holder = m.Load(recv, field), field
			}
		}
		if holder != s.holder && (target == nil || target.Recv == s.holder) {
			if len(s.path) == 0 && recv == (Value{}) {
				m.failWith(Failure{Kind: ir.KindDeref, Cond: ir.NonNil}, "value method "+target.Name+" called using nil *"+s.holder.Name+" pointer")
			}
			m.Dereference(recv)
			recv = m.Load(recv, s.holder)
		}
		callee := target
		if callee == nil {
			m.Dereference(recv)
			callee, recv = m.dispatch(recv, id)
		}
		c.Args[0], m.g.passing = recv, c.handles
		c.Return(m.Call(callee, c.Args...)...)
	})
	fn.Recv, fn.wrapper, fn.Promoted = t, true, target
	return fn
}

// dispatch returns the method of an interface value that is not nil, and its receiver.
func (m *Machine) dispatch(iface Value, id string) (*Func, Value) {
	t, recv := m.Unbox(iface)
	if t.latestID != id {
		fn := m.Method(t, id)
		if fn == nil {
			m.Stop(Unsupported, "a method of "+t.String())
		}
		t.latestID, t.latest = id, fn
	}
	return t.latest, recv
}

// Invoke calls a method of an interface value.
func (m *Machine) Invoke(iface Value, id string, args ...Value) []Value {
	m.Dereference(iface)
	fn, recv := m.dispatch(iface, id)
	return m.Call(fn, append([]Value{recv}, args...)...)
}

// Implements reports whether t has the methods of an interface.
func (m *Machine) Implements(t, iface *Type) bool { return m.missingMethod(t, iface) == "" }

func (m *Machine) missingMethod(t, iface *Type) string {
	if len(iface.Fields) == 0 {
		return ""
	}
	name, ok := t.lacks[iface]
	if ok {
		return name
	}
	for _, f := range iface.Fields {
		if fn := m.Method(t, code.MethodID(f.Member)); fn == nil || fn.Sig != f.Type {
			name = f.Name
			break
		}
	}
	if t.lacks == nil {
		t.lacks = map[*Type]string{}
	}
	t.lacks[iface] = name
	return name
}
