package pointsto

import (
	"go/types"

	"golang.org/x/tools/go/types/typeutil"
)

// A layout lists the cells of a variable. A struct has a cell of its own and
// then those of its fields. An array has the cells of one element.
type layout struct {
	cells    []cell
	pointers []int32 // the offsets of the cells that can hold a reference
	fields   []int32 // of a struct: the offset of each field
}

type cell struct {
	span  int32      // how many cells the variable that starts here covers
	typ   types.Type // never an array
	field *types.Var // nil unless the variable is a field
}

// add appends the cells of a part.
func (l *layout) add(part *layout, field *types.Var) {
	base := int32(len(l.cells))
	l.cells = append(l.cells, part.cells...)
	l.cells[base].field = field
	l.cells[0].span = int32(len(l.cells))
	l.fields = append(l.fields, base)
	for _, off := range part.pointers {
		l.pointers = append(l.pointers, base+off)
	}
}

// A typeTable caches what the analysis asks about types.
type typeTable struct {
	layouts   map[types.Type]*layout
	tables    map[*types.Map]*layout
	generics  map[types.Type]bool
	canonical map[types.Type]types.Type
	identical typeutil.Map
}

func newTypeTable() *typeTable {
	return &typeTable{
		layouts:   map[types.Type]*layout{},
		tables:    map[*types.Map]*layout{},
		generics:  map[types.Type]bool{},
		canonical: map[types.Type]types.Type{},
	}
}

func (tt *typeTable) layout(t types.Type) *layout {
	if l := tt.layouts[t]; l != nil {
		return l
	}
	if u, ok := t.Underlying().(*types.Array); ok {
		return tt.layout(u.Elem())
	}
	l := &layout{cells: []cell{{span: 1, typ: t}}}
	switch u := t.Underlying().(type) {
	case *types.Struct:
		for f := range u.Fields() {
			l.add(tt.layout(f.Type()), f)
		}
	case *types.Basic:
		if u.Kind() == types.UnsafePointer {
			l.pointers = []int32{0}
		}
	default:
		l.pointers = []int32{0}
	}
	tt.layouts[t] = l
	return l
}

// table returns the layout of what a map refers to: like a struct of a key and an element.
func (tt *typeTable) table(m *types.Map) *layout {
	l := tt.tables[m]
	if l == nil {
		l = &layout{cells: []cell{{span: 1, typ: m}}}
		l.add(tt.layout(m.Key()), nil)
		l.add(tt.layout(m.Elem()), nil)
		tt.tables[m] = l
	}
	return l
}

// canon returns the same value for identical types.
func (tt *typeTable) canon(t types.Type) types.Type {
	c, ok := tt.canonical[t]
	if !ok {
		if c, ok = tt.identical.At(t).(types.Type); !ok {
			c = types.Unalias(t)
			tt.identical.Set(t, c)
		}
		tt.canonical[t] = c
	}
	return c
}

// generic reports whether t mentions a type parameter.
func (tt *typeTable) generic(t types.Type) bool {
	if _, ok := t.(*types.Basic); ok {
		return false
	}
	g, ok := tt.generics[t]
	if !ok {
		g = Generic(t)
		tt.generics[t] = g
	}
	return g
}

// Generic reports whether t mentions a type parameter, so that it stands for many types.
func Generic(t types.Type) bool {
	var locals map[*types.Named]bool
	var mentions func(types.Type) bool
	mentions = func(t types.Type) bool {
		switch t := types.Unalias(t).(type) {
		case *types.TypeParam:
			return true
		case *types.Named:
			if t.TypeParams().Len() > t.TypeArgs().Len() {
				return true
			}
			// A local type may use the type parameters of its function.
			if obj := t.Obj(); obj.Pkg() != nil && obj.Parent() != obj.Pkg().Scope() && !locals[t] {
				if locals == nil {
					locals = map[*types.Named]bool{}
				}
				locals[t] = true
				if mentions(t.Underlying()) {
					return true
				}
			}
		}
		return anyPart(t, mentions)
	}
	return mentions(t)
}

// anyPart reports whether f holds of a type that is written directly inside t.
func anyPart(t types.Type, f func(types.Type) bool) bool {
	switch t := types.Unalias(t).(type) {
	case *types.Map:
		return f(t.Key()) || f(t.Elem())
	case interface{ Elem() types.Type }:
		return f(t.Elem())
	case *types.Signature:
		return anyPart(t.Params(), f) || anyPart(t.Results(), f)
	case *types.Named:
		return anyOf(t.TypeArgs().Len(), t.TypeArgs().At, f)
	case *types.Tuple:
		return anyOf(t.Len(), func(i int) types.Type { return t.At(i).Type() }, f)
	case *types.Struct:
		return anyOf(t.NumFields(), func(i int) types.Type { return t.Field(i).Type() }, f)
	case *types.Interface:
		return anyOf(t.NumMethods(), func(i int) types.Type { return t.Method(i).Type() }, f)
	}
	return false
}

func anyOf(n int, at func(int) types.Type, f func(types.Type) bool) bool {
	for i := range n {
		if f(at(i)) {
			return true
		}
	}
	return false
}

func isTypeParam(t types.Type) bool {
	_, ok := types.Unalias(t).(*types.TypeParam)
	return ok
}

// aggregate reports whether t is a struct or an array.
func aggregate(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Struct, *types.Array:
		return true
	}
	return false
}

// elem returns the element type of a pointer, slice or channel, and nil for any other type.
func elem(t types.Type) types.Type {
	switch t := t.Underlying().(type) {
	case *types.Pointer:
		return t.Elem()
	case *types.Slice:
		return t.Elem()
	case *types.Chan:
		return t.Elem()
	}
	return nil
}
