package typeflow

import (
	"fmt"
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/abstract/pointsto"
)

// A Type describes a type well enough to be compared in another package.
// The zero Type is unknown.
type Type struct {
	Name      string   // for messages
	ID        string   // equal for identical types; "" if the type is too intricate
	Methods   []string // the names of its methods
	Unlisted  bool     // it may have more methods
	Interface bool

	typ types.Type // nil if it came from another package or from a model
}

const nilID = "nil"

func nilType() Type { return Type{Name: "nil", ID: nilID} }

func (t Type) known() bool { return t.Name != "" || t.typ != nil }

// portable returns t with the fields that stand in for typ.
func (t Type) portable() Type {
	if t.typ == nil {
		return t
	}
	p := Type{Name: types.TypeString(t.typ, (*types.Package).Name), ID: typeID(t.typ), Interface: types.IsInterface(t.typ)}
	for m := range types.NewMethodSet(t.typ).Methods() {
		p.Methods = append(p.Methods, m.Obj().Name())
	}
	return p
}

// typeID spells t without aliases. It returns "" for types whose identity a name does not settle.
func typeID(t types.Type) string {
	compose := func(format string, parts ...types.Type) string {
		ids := make([]any, len(parts))
		for i, part := range parts {
			if ids[i] = typeID(part); ids[i] == "" {
				return ""
			}
		}
		return fmt.Sprintf(format, ids...)
	}
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		return types.Typ[t.Kind()].Name()
	case *types.Pointer:
		return compose("*%s", t.Elem())
	case *types.Slice:
		return compose("[]%s", t.Elem())
	case *types.Map:
		return compose("map[%s]%s", t.Key(), t.Elem())
	case *types.Interface:
		if t.Empty() {
			return "any"
		}
	case *types.Named:
		if t.TypeArgs().Len() == 0 {
			return types.TypeString(t, nil)
		}
	}
	return ""
}

// An answer is a truth value that may be unknown.
type answer uint8

const (
	maybe answer = iota
	yes
	no
)

func answerOf(b bool) answer {
	if b {
		return yes
	}
	return no
}

// fits reports whether a value of dynamic type t passes an assertion to want.
func (t Type) fits(want Type) answer {
	switch {
	case t.ID == nilID:
		return no
	case !t.known():
		return maybe
	case t.typ != nil && want.typ != nil:
		return fits(t.typ, want.typ)
	case want.typ != nil && pointsto.Generic(want.typ):
		return maybe
	}
	t, want = t.portable(), want.portable()
	switch {
	case want.Interface && t.Unlisted:
		return maybe
	case want.Interface:
		return answerOf(!slices.ContainsFunc(want.Methods, func(m string) bool { return !slices.Contains(t.Methods, m) }))
	case t.ID == "" || want.ID == "":
		return maybe
	}
	return answerOf(t.ID == want.ID)
}

func fits(t, want types.Type) answer {
	_, isParam := types.Unalias(want).(*types.TypeParam)
	iface, isInterface := want.Underlying().(*types.Interface)
	generic := pointsto.Generic(t) || pointsto.Generic(want)
	switch {
	case isParam, generic && !isInterface:
		return maybe
	case !isInterface:
		return answerOf(types.Identical(t, want))
	case !generic:
		return answerOf(types.Implements(t, iface))
	}
	// No type argument adds a method, or changes a signature that mentions none.
	result := yes
	for m := range iface.Methods() {
		obj, _, _ := types.LookupFieldOrMethod(t, false, m.Pkg(), m.Name())
		switch have, ok := obj.(*types.Func); {
		case !ok:
			return no
		case pointsto.Generic(have.Type()) || pointsto.Generic(m.Type()):
			result = maybe
		case !types.Identical(have.Type(), m.Type()):
			return no
		}
	}
	return result
}
