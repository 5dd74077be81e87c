package exec

import (
	"encoding/binary"
	"reflect"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/concrete/term"
)

// A Type is a type without type parameters. Identical types are one pointer.
type Type struct {
	ID int32
	// Pkg, Name and Args are set for a named type. Predeclared ones have no Pkg.
	Pkg, PkgName, Name string
	Args               []*Type
	Under              *Type
	Structure

	methods  map[string]*Func // by code.MethodID; nil where there is none
	lacks    map[*Type]string // by interface, the first method that is missing
	latest   *Func            // the method that was last called through an interface
	latestID string
	decl     *code.Decl
	owner    *unit
	pointer  *Type
	size     int32 // one more than the number of cells, or 0 until it is known
	offsets  []int32
	spelled  string

	bytes, align int64 // see Machine.Sizeof; 0 until they are known
	compares     bool  // it is known to be comparable
}

// A Structure is what a type has in common with its underlying type.
// Kind is reflect.Invalid if the type's package is unknown.
type Structure struct {
	Kind      reflect.Kind
	Shape     term.Shape // of an integer
	Len       int64      // of an array, or a channel's types.ChanDir
	Key, Elem *Type
	Fields    []Field // of a struct, or the methods of an interface
	In, Out   []*Type
	Variadic  bool
}

// A Field is a field of a struct or a method of an interface.
type Field struct {
	code.Member
	Type *Type
}

// Exported reports whether other packages can name f.
func (f Field) Exported() bool { return f.Pkg == "" }

type typeTable struct {
	// Error is the predeclared type.
	Error *Type

	types    []*Type // by ID
	interned map[string]*Type
	basics   [reflect.UnsafePointer + 1]*Type
}

func (m *Machine) initTypes() {
	m.types, m.interned = []*Type{nil}, map[string]*Type{}
	for k := reflect.Bool; k <= reflect.UnsafePointer; k++ {
		if k <= reflect.Complex128 || k == reflect.String || k == reflect.UnsafePointer {
			t := m.addType(&Type{Name: k.String(), Structure: Structure{Kind: k, Shape: shapeOf(k, m.config.WordBits)}})
			t.Under, m.basics[k] = t, t
		}
	}
	method := Field{code.Member{Name: "Error"}, m.FuncOf(nil, m.basics[reflect.String])}
	m.Error = m.NewType("", "error", m.Literal(Structure{Kind: reflect.Interface, Fields: []Field{method}}))
}

func shapeOf(k reflect.Kind, wordBits int) term.Shape {
	switch {
	case k == reflect.Int || k == reflect.Uint || k == reflect.Uintptr:
		return term.Shape{Spare: uint8(64 - wordBits), Signed: k == reflect.Int}
	case k >= reflect.Int8 && k <= reflect.Int64:
		return term.Shape{Spare: 64 - 8<<(k-reflect.Int8), Signed: true}
	case k >= reflect.Uint8 && k <= reflect.Uint64:
		return term.Shape{Spare: 64 - 8<<(k-reflect.Uint8)}
	}
	return term.Int64
}

func (tt *typeTable) addType(t *Type) *Type {
	t.ID = int32(len(tt.types))
	tt.types = append(tt.types, t)
	return t
}

// TypeByID returns the type of an ID, and nil for 0.
func (tt *typeTable) TypeByID(id int64) *Type { return tt.types[id] }

// Basic returns a predeclared type.
func (tt *typeTable) Basic(k reflect.Kind) *Type { return tt.basics[k] }

// NewType returns a named type that no package declares. [Machine.AddMethod] gives it methods.
func (tt *typeTable) NewType(pkg, name string, under *Type) *Type {
	return tt.addType(&Type{Pkg: pkg, PkgName: pkg[strings.LastIndexByte(pkg, '/')+1:], Name: name, Under: under.Under, Structure: under.Structure})
}

// Literal returns the type that has no name and the structure s.
func (tt *typeTable) Literal(s Structure) *Type {
	if t := tt.basics[s.Kind]; t != nil {
		return t
	}
	key := binary.AppendVarint(append(make([]byte, 0, 128), byte(s.Kind), byte(term.Truth(s.Variadic))), s.Len)
	key = appendIDs(appendIDs(appendIDs(key, []*Type{s.Key, s.Elem}), s.In), s.Out)
	for _, f := range s.Fields {
		key = append(appendIDs(key, []*Type{f.Type}), byte(term.Truth(f.Embedded)))
		for _, text := range [...]string{f.Pkg, f.Name, f.Tag} {
			key = append(append(key, text...), 0)
		}
	}
	t := tt.interned[string(key)]
	if t == nil {
		s.Shape = term.Int64
		t = tt.addType(&Type{Structure: s})
		t.Under, tt.interned[string(key)] = t, t
	}
	return t
}

func appendIDs(key []byte, list []*Type) []byte {
	for _, t := range list {
		if key = append(key, ','); t == nil {
			key = append(key, 0)
		} else {
			key = binary.AppendUvarint(key, uint64(t.ID))
		}
	}
	return append(key, ';')
}

// PointerTo returns *t.
func (tt *typeTable) PointerTo(t *Type) *Type {
	if t.pointer == nil {
		t.pointer = tt.Literal(Structure{Kind: reflect.Pointer, Elem: t})
	}
	return t.pointer
}

// SliceOf returns []t.
func (tt *typeTable) SliceOf(t *Type) *Type {
	return tt.Literal(Structure{Kind: reflect.Slice, Elem: t})
}

// MapOf returns map[key]elem.
func (tt *typeTable) MapOf(key, elem *Type) *Type {
	return tt.Literal(Structure{Kind: reflect.Map, Key: key, Elem: elem})
}

// FuncOf returns the type of a function.
func (tt *typeTable) FuncOf(in []*Type, out ...*Type) *Type {
	return tt.Literal(Structure{Kind: reflect.Func, In: in, Out: out})
}

// Is reports whether t is the type of that name in that package.
func (t *Type) Is(pkg, name string) bool { return t.Name == name && t.Pkg == pkg }

// Integer reports whether t is an integer type.
func (t *Type) Integer() bool { return t.Kind >= reflect.Int && t.Kind <= reflect.Uintptr }

// Floating reports whether t is a floating-point type.
func (t *Type) Floating() bool { return t.Kind == reflect.Float32 || t.Kind == reflect.Float64 }

func (t *Type) complex() bool { return t.Kind == reflect.Complex64 || t.Kind == reflect.Complex128 }

// Aggregate reports whether a value of t is a sequence of cells.
func (t *Type) Aggregate() bool {
	return t.Kind == reflect.Struct || t.Kind == reflect.Array || t.complex()
}

// Nilable reports whether nil is a value of t.
func (t *Type) Nilable() bool {
	return t.Kind >= reflect.Chan && t.Kind <= reflect.Slice || t.Kind == reflect.UnsafePointer
}

// Bytes reports whether t is a slice of bytes.
func (t *Type) Bytes() bool { return t.Kind == reflect.Slice && t.Elem.Kind == reflect.Uint8 }

// Size returns the number of cells in a variable of type t. One too large to allocate counts as maxLength.
func (t *Type) Size() int32 {
	if t.size == 0 {
		n := int64(1)
		switch {
		case t.complex():
			n = 2
		case t.Kind == reflect.Array:
			n = min(t.Len, maxLength) * int64(t.Elem.Size())
		case t.Kind == reflect.Struct:
			n = 0
			for _, f := range t.Fields {
				t.offsets = append(t.offsets, int32(n))
				n = min(n+int64(f.Type.Size()), maxLength)
			}
		}
		t.size = int32(min(n, maxLength)) + 1
	}
	return t.size - 1
}

// Offset returns the first cell of field i.
func (t *Type) Offset(i int) int32 {
	t.Size()
	return t.offsets[i]
}

// FieldIndex returns the number of the field or method with a name, or -1.
func (t *Type) FieldIndex(name string) int {
	return slices.IndexFunc(t.Fields, func(f Field) bool { return f.Name == name })
}

// Comparable reports whether == is defined on t.
func (t *Type) Comparable() bool {
	switch t.Kind {
	case reflect.Slice, reflect.Map, reflect.Func:
		return false
	case reflect.Array:
		return t.Elem.Comparable()
	case reflect.Struct:
		t.compares = t.compares || !slices.ContainsFunc(t.Fields, func(f Field) bool { return !f.Type.Comparable() })
		return t.compares
	}
	return true
}
