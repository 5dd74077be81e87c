package exec

import (
	"reflect"
	"slices"

	"github.com/absvet/absvet/internal/concrete/code"
)

// A scope gives meaning to the type IDs of a unit, inside one instance of generic code or outside any.
type scope struct {
	unit   *unit
	params []code.TypeID
	args   []*Type
	known  map[code.TypeID]*Type
	funcs  map[code.FuncID]*Func
}

func newScope(u *unit, params []code.TypeID, args []*Type) *scope {
	return &scope{u, params, args, map[code.TypeID]*Type{}, map[code.FuncID]*Func{}}
}

func (m *Machine) resolveAll(s *scope, ids []code.TypeID) []*Type {
	if len(ids) == 0 {
		return nil
	}
	list := make([]*Type, len(ids))
	for i, id := range ids {
		list[i] = m.resolve(s, id)
	}
	return list
}

// resolve returns the type of an ID. What has none, such as an iterator, counts as an unsafe.Pointer.
func (m *Machine) resolve(s *scope, id code.TypeID) *Type {
	if id == 0 {
		return m.basics[reflect.UnsafePointer]
	}
	t := s.known[id]
	if t != nil {
		return t
	}
	switch entry := &s.unit.Types[id]; entry.Form {
	case code.Param:
		if i := slices.Index(s.params, id); i >= 0 && i < len(s.args) {
			t = s.args[i]
		} else {
			s.known[id] = m.basics[reflect.Int] // for a constraint that mentions its own parameter
			t = m.resolve(s, entry.Parts[0])
		}
	case code.Named:
		t = m.Named(entry.Pkg, entry.Name, m.resolveAll(s, entry.Parts)...)
	default:
		t = m.Literal(structure(entry, m.resolveAll(s, entry.Parts)))
	}
	s.known[id] = t
	return t
}

func structure(entry *code.Type, parts []*Type) Structure {
	s := Structure{Kind: entry.Kind}
	switch entry.Kind {
	case reflect.Func:
		s.In, s.Out, s.Variadic = parts[:entry.N], parts[entry.N:], entry.Variadic
	case reflect.Map:
		s.Key, s.Elem = parts[0], parts[1]
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Chan:
		s.Len, s.Elem = entry.N, parts[0]
	default:
		for i, member := range entry.Members {
			s.Fields = append(s.Fields, Field{member, parts[i]})
		}
	}
	return s
}

// Named returns a declared type. Its Kind is reflect.Invalid if the declaration is unknown.
func (m *Machine) Named(pkg, name string, args ...*Type) *Type {
	if pkg == "" && name == "error" {
		return m.Error
	}
	key := append(append(append(make([]byte, 0, 128), 0xff), pkg...), ' ')
	key = appendIDs(append(key, name...), args)
	t := m.interned[string(key)]
	if t != nil {
		return t
	}
	u := m.unit(pkg)
	t = m.addType(&Type{Pkg: pkg, PkgName: u.Name, Name: name, Args: args, owner: u, decl: u.decls[name]})
	t.Under, m.interned[string(key)] = t, t
	if t.decl != nil {
		s := u.scope
		if len(args) > 0 {
			s = newScope(u, t.decl.Params, args)
		}
		t.Under = m.resolve(s, t.decl.Underlying)
		t.Structure = t.Under.Structure
	}
	return t
}

// Declared returns the types that a package declares at its top level, but for generic ones.
func (m *Machine) Declared(pkg string) (list []*Type) {
	for _, d := range m.unit(pkg).Decls {
		if len(d.Params) == 0 && !local(d.Name) {
			list = append(list, m.Named(pkg, d.Name))
		}
	}
	return list
}
