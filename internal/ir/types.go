package ir

import (
	"go/types"
	"slices"
)

// Terms returns the underlying types that a value of type t may have: one for
// an ordinary type, and none for a type parameter that lists no types.
func Terms(t types.Type) []types.Type {
	if _, ok := types.Unalias(t).(*types.TypeParam); !ok {
		return []types.Type{t.Underlying()}
	}
	terms, _ := constraintTerms(t)
	return terms
}

// constraintTerms over-approximates the underlying types that satisfy t.
// It reports false if t does not restrict them.
func constraintTerms(t types.Type) (terms []types.Type, restricted bool) {
	switch u := t.Underlying().(type) {
	case *types.Union:
		for term := range u.Terms() {
			more, ok := constraintTerms(term.Type())
			if !ok {
				return nil, false
			}
			terms = append(terms, more...)
		}
		return terms, true
	case *types.Interface:
		for embedded := range u.EmbeddedTypes() {
			other, ok := constraintTerms(embedded)
			switch {
			case !ok:
			case !restricted:
				terms, restricted = other, true
			default:
				terms = slices.DeleteFunc(terms, func(x types.Type) bool {
					return !slices.ContainsFunc(other, func(y types.Type) bool { return types.Identical(x, y) })
				})
			}
		}
		return terms, restricted
	default:
		return []types.Type{u}, true
	}
}

// Core returns the underlying type of t. For a type parameter it returns the
// one that all its types share, channel directions aside, or else nil.
func Core(t types.Type) types.Type {
	if _, ok := types.Unalias(t).(*types.TypeParam); !ok {
		return t.Underlying()
	}
	terms := Terms(t)
	if len(terms) == 0 {
		return nil
	}
	for _, u := range terms[1:] {
		a, aIsChan := terms[0].(*types.Chan)
		b, bIsChan := u.(*types.Chan)
		if !types.Identical(terms[0], u) && !(aIsChan && bIsChan && types.Identical(a.Elem(), b.Elem())) {
			return nil
		}
	}
	return terms[0]
}

// ShapeOf returns the shape of t on the target that sizes describes.
func ShapeOf(t types.Type, sizes types.Sizes) Shape {
	switch u := Core(t).(type) {
	case *types.Basic:
		return basicShape(u, sizes)
	case *types.Pointer:
		return Shape{Class: Pointer}
	case *types.Slice:
		return Shape{Class: Slice}
	case *types.Map:
		return Shape{Class: Map}
	case *types.Chan:
		return Shape{Class: Chan}
	case *types.Signature:
		return Shape{Class: Function}
	case *types.Interface:
		return Shape{Class: Interface}
	case *types.Struct:
		return Shape{Class: Struct}
	case *types.Array:
		return Shape{Class: Array}
	}
	var shared Shape
	for i, u := range Terms(t) {
		b, ok := u.(*types.Basic)
		if !ok || i > 0 && basicShape(b, sizes) != shared {
			return Shape{}
		}
		shared = basicShape(b, sizes)
	}
	return shared
}

func basicShape(t *types.Basic, sizes types.Sizes) Shape {
	switch info := t.Info(); {
	case info&types.IsInteger != 0:
		return Shape{Class: Int, Bits: uint8(8 * sizes.Sizeof(types.Default(t))), Signed: info&types.IsUnsigned == 0}
	case info&types.IsBoolean != 0:
		return Shape{Class: Bool}
	case info&types.IsString != 0:
		return Shape{Class: String}
	case info&types.IsNumeric != 0:
		return Shape{Class: Float}
	case t.Kind() == types.Invalid:
		return Shape{}
	}
	return Shape{Class: Pointer}
}

// MayBeUnsafe reports whether a value of type t may be an unsafe.Pointer.
func MayBeUnsafe(t types.Type) bool {
	return slices.ContainsFunc(Terms(t), func(u types.Type) bool { return u == types.Typ[types.UnsafePointer] })
}

// WalkType calls visit once for t, and for each type that a value of type t holds or
// leads to, the arguments of generic types included. Where visit returns false, it goes no deeper.
// seen holds the types visited, so that a walk ends on types that mention themselves.
func WalkType(t types.Type, seen map[types.Type]bool, visit func(types.Type) bool) {
	for work := []types.Type{t}; len(work) > 0; {
		t, work = types.Unalias(work[len(work)-1]), work[:len(work)-1]
		if seen[t] {
			continue
		}
		if seen[t] = true; !visit(t) {
			continue
		}
		switch t := t.(type) {
		case *types.Named:
			// Instances can nest without end, so the origin stands for them.
			work = append(slices.AppendSeq(work, t.TypeArgs().Types()), t.Origin().Underlying())
		case *types.Map:
			work = append(work, t.Key(), t.Elem())
		case interface{ Elem() types.Type }:
			work = append(work, t.Elem())
		case *types.Struct:
			for field := range t.Fields() {
				work = append(work, field.Type())
			}
		case *types.Signature:
			work = append(work, t.Params(), t.Results())
		case *types.Tuple:
			for v := range t.Variables() {
				work = append(work, v.Type())
			}
		case *types.Interface:
			for method := range t.Methods() {
				work = append(work, method.Type())
			}
		}
	}
}

// HoldsBytes reports whether t is a slice of bytes.
func HoldsBytes(t types.Type) bool {
	slice, ok := Core(t).(*types.Slice)
	if !ok {
		return false
	}
	elem, ok := Core(slice.Elem()).(*types.Basic)
	return ok && elem.Kind() == types.Uint8
}

// IsError reports whether t is the predeclared error.
func IsError(t types.Type) bool { return types.Identical(t, types.Universe.Lookup("error").Type()) }
