package concrete

import (
	"go/constant"
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// A Value is one of:
//
//	bool, float64, string
//	int64      any integer, extended from its own width; a uint64 keeps its bits
//	*Value     a pointer
//	[]Value    a slice
//	Aggregate  a struct or an array
//	Map, *Chan, *Closure, *Boxed
//
// A nil of any type is a nil Value.
type Value any

// An Aggregate holds fields or elements. It is copied when it is loaded or stored.
type Aggregate []Value

// A Map has keys that are not aggregates or interfaces.
type Map map[Value]Value

// A Boxed is an interface value.
type Boxed struct {
	Type  types.Type
	Value Value
}

// A Closure is a function value.
type Closure struct {
	Func *ir.Func
	prog *ir.Program
	free []Value
	made *Frame // which knows the type arguments
}

// Len returns the length of a string, slice, array, map or channel.
func Len(v Value) int {
	switch v := v.(type) {
	case string:
		return len(v)
	case Map:
		return len(v)
	case *Chan:
		return min(len(v.queue), v.size)
	}
	return len(elements(v))
}

// Cap returns the capacity of a slice, array or channel, or the length of a string.
func Cap(v Value) int {
	switch v := v.(type) {
	case string:
		return len(v)
	case *Chan:
		return v.size
	}
	return cap(elements(v))
}

// elements returns the parts of a slice, an aggregate or the aggregate that v points to.
func elements(v Value) []Value {
	switch v := v.(type) {
	case nil:
		return nil
	case *Value:
		return elements(*v)
	case Aggregate:
		return v
	}
	return v.([]Value)
}

func clone(v Value) Value {
	parts, ok := v.(Aggregate)
	if !ok {
		return v
	}
	copied := make(Aggregate, len(parts))
	for i, part := range parts {
		copied[i] = clone(part)
	}
	return copied
}

// store overwrites an aggregate part by part, so that pointers into it stay valid.
func store(p *Value, v Value) {
	parts, ok := (*p).(Aggregate)
	if !ok {
		*p = clone(v)
		return
	}
	for i := range parts {
		store(&parts[i], v.(Aggregate)[i])
	}
}

// copyElements is the builtin copy, whose operands may overlap.
func copyElements(dst, src []Value) int {
	n := min(len(dst), len(src))
	for i, v := range clone(Aggregate(src[:n])).(Aggregate) {
		store(&dst[i], v)
	}
	return n
}

func equal(x, y Value) bool {
	if x == nil || y == nil {
		return x == nil && y == nil
	}
	switch x := x.(type) {
	case Aggregate:
		return slices.EqualFunc(x, y.(Aggregate), equal)
	case *Boxed:
		y := y.(*Boxed)
		return types.Identical(x.Type, y.Type) && equal(x.Value, y.Value)
	}
	return x == y
}

// typeArgs binds the type parameters of a running function.
type typeArgs map[*types.TypeParam]types.Type

// resolve replaces t if it is a type parameter.
func (args typeArgs) resolve(t types.Type) types.Type {
	if param, ok := t.(*types.TypeParam); ok {
		return args[param]
	}
	return t
}

// infer binds the type parameters in formal to their counterparts in actual, a type of the caller.
func (args typeArgs) infer(formal, actual types.Type, caller typeArgs) {
	type container interface{ Elem() types.Type }
	actual = caller.resolve(actual)
	switch formal := formal.(type) {
	case *types.TypeParam:
		args[formal] = actual
		if core := ir.Core(formal); core != nil {
			args.infer(core, actual, caller)
		}
	case *types.Named:
		for i := range formal.TypeArgs().Len() {
			args.infer(formal.TypeArgs().At(i), actual.(*types.Named).TypeArgs().At(i), caller)
		}
	case container:
		args.infer(formal.Elem(), actual.Underlying().(container).Elem(), caller)
	}
}

func (args typeArgs) zero(t types.Type) Value {
	switch t := args.resolve(t).Underlying().(type) {
	case *types.Struct:
		fields := make(Aggregate, t.NumFields())
		for i := range fields {
			fields[i] = args.zero(t.Field(i).Type())
		}
		return fields
	case *types.Array:
		return Aggregate(args.zeros(t.Elem(), int(t.Len())))
	case *types.Basic:
		switch info := t.Info(); {
		case info&types.IsBoolean != 0:
			return false
		case info&types.IsInteger != 0:
			return int64(0)
		case info&types.IsFloat != 0:
			return 0.0
		case info&types.IsString != 0:
			return ""
		}
	}
	return nil
}

func (args typeArgs) zeros(elem types.Type, n int) []Value {
	if n > maxElements {
		panic(ErrLimit)
	}
	values := make([]Value, n)
	for i := range values {
		values[i] = args.zero(elem)
	}
	return values
}

func (args typeArgs) constant(t types.Type, c constant.Value) Value {
	zero := args.zero(t)
	if c == nil {
		return zero
	}
	switch zero.(type) {
	case int64:
		if u, exact := constant.Uint64Val(c); exact {
			return int64(u)
		}
	case float64:
		f, _ := constant.Float64Val(c)
		return f
	}
	return constant.Val(c)
}
