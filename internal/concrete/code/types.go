package code

import (
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"strconv"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/wire"
)

var basicKinds = [...]reflect.Kind{
	types.Bool: reflect.Bool, types.String: reflect.String, types.UnsafePointer: reflect.UnsafePointer,
	types.Int: reflect.Int, types.Int8: reflect.Int8, types.Int16: reflect.Int16, types.Int32: reflect.Int32, types.Int64: reflect.Int64,
	types.Uint: reflect.Uint, types.Uint8: reflect.Uint8, types.Uint16: reflect.Uint16, types.Uint32: reflect.Uint32,
	types.Uint64: reflect.Uint64, types.Uintptr: reflect.Uintptr,
	types.Float32: reflect.Float32, types.Float64: reflect.Float64, types.Complex64: reflect.Complex64, types.Complex128: reflect.Complex128,
	types.UntypedNil: reflect.UnsafePointer,
}

// typeOf returns the entry of t. Types that only go/ssa has, such as iterators, have none.
func (e *encoder) typeOf(t types.Type) TypeID {
	id, ok := e.types[t]
	if ok || t == nil {
		return id
	}
	switch t := types.Default(types.Unalias(t)).(type) {
	case *types.Named:
		if pkg := t.Obj().Pkg(); pkg == nil || pkg.Path() != "$ssa" {
			id = e.intern(e.named(t))
		}
	case *types.TypeParam:
		id = e.param(t)
	default:
		if lit := e.literal(t); lit.Kind != reflect.Invalid {
			id = e.intern(lit)
		}
	}
	e.types[t] = id
	return id
}

func (e *encoder) intern(t Type) TypeID {
	c := wire.Coder{Data: e.scratch[:0]}
	t.code(&c)
	e.scratch = c.Data
	id, ok := e.interned[string(c.Data)]
	if !ok {
		id = TypeID(len(e.Types))
		e.interned[string(c.Data)], e.Types = id, append(e.Types, t)
	}
	return id
}

func (e *encoder) param(t *types.TypeParam) TypeID {
	id, ok := e.types[t]
	if ok {
		return id
	}
	id = TypeID(len(e.Types))
	e.types[t], e.Types = id, append(e.Types, Type{Form: Param, Name: t.Obj().Name()})
	var sample types.Type = types.Typ[types.Int]
	if terms := ir.Terms(t); len(terms) > 0 {
		sample = terms[0]
	} else if iface, ok := t.Underlying().(*types.Interface); ok && iface.NumMethods() > 0 {
		sample = t.Constraint()
	}
	parts := []TypeID{e.typeOf(sample)}
	e.Types[id].Parts = parts
	return id
}

func (e *encoder) params(lists ...*types.TypeParamList) (ids []TypeID) {
	for _, list := range lists {
		for t := range list.TypeParams() {
			ids = append(ids, e.param(t))
		}
	}
	return ids
}

func (e *encoder) named(t *types.Named) Type {
	obj := t.Obj()
	out := Type{Form: Named, Name: obj.Name()}
	if obj.Pkg() != nil {
		out.Pkg = obj.Pkg().Path()
	}
	if obj.Pkg() == e.prog.Pkg {
		d := e.Decls[e.declare(t.Origin())]
		out.Name, out.Parts = d.Name, slices.Clone(d.Params[:len(d.Params)-t.TypeArgs().Len()])
	}
	for arg := range t.TypeArgs().Types() {
		out.Parts = append(out.Parts, e.typeOf(arg))
	}
	return out
}

// declare returns the index of the declaration of t, which define completes later.
func (e *encoder) declare(t *types.Named) int {
	i, ok := e.decls[t]
	if ok {
		return i
	}
	i = len(e.Decls)
	e.decls[t], e.Decls, e.undefined = i, append(e.Decls, Decl{Name: t.Obj().Name()}), append(e.undefined, t)
	// A constraint may mention t, so the list must have its length before it is filled.
	var lists []*types.TypeParamList
	if t.Obj().Parent() != e.prog.Pkg.Scope() {
		e.Decls[i].Name += "·" + strconv.Itoa(i)
		lists = e.paramsAround(t.Obj().Pos())
	}
	lists = append(lists, t.TypeParams())
	for _, list := range lists {
		e.Decls[i].Params = append(e.Decls[i].Params, make([]TypeID, list.Len())...)
	}
	copy(e.Decls[i].Params, e.params(lists...))
	return i
}

// paramsAround returns the type parameters of the function that holds pos.
func (e *encoder) paramsAround(pos token.Pos) []*types.TypeParamList {
	for _, fn := range e.generic {
		if fn.Syntax != nil && fn.Syntax.Pos() <= pos && pos < fn.Syntax.End() {
			return []*types.TypeParamList{fn.Sig.RecvTypeParams(), fn.Sig.TypeParams()}
		}
	}
	return nil
}

func (e *encoder) define(t *types.Named) {
	underlying := e.typeOf(t.Underlying())
	var methods []FuncID
	for m := range t.Methods() {
		if fn := e.declared[m]; fn != nil {
			methods = append(methods, e.funcOf(fn))
		}
	}
	d := &e.Decls[e.decls[t]]
	d.Underlying, d.Methods = underlying, methods
}

func (e *encoder) literal(t types.Type) (out Type) {
	parts := func(kind reflect.Kind, n int64, parts ...types.Type) {
		out.Kind, out.N = kind, n
		for _, part := range parts {
			out.Parts = append(out.Parts, e.typeOf(part))
		}
	}
	switch t := t.(type) {
	case *types.Basic:
		out.Kind = basicKinds[t.Kind()]
	case *types.Pointer:
		parts(reflect.Pointer, 0, t.Elem())
	case *types.Slice:
		parts(reflect.Slice, 0, t.Elem())
	case *types.Array:
		parts(reflect.Array, t.Len(), t.Elem())
	case *types.Chan:
		parts(reflect.Chan, int64(t.Dir()), t.Elem())
	case *types.Map:
		parts(reflect.Map, 0, t.Key(), t.Elem())
	case *types.Signature:
		out.Kind, out.N, out.Variadic = reflect.Func, int64(t.Params().Len()), t.Variadic()
		for _, tuple := range []*types.Tuple{t.Params(), t.Results()} {
			for v := range tuple.Variables() {
				out.Parts = append(out.Parts, e.typeOf(v.Type()))
			}
		}
	case *types.Struct:
		out.Kind = reflect.Struct
		for i := range t.NumFields() {
			m := member(t.Field(i))
			m.Tag, m.Embedded = t.Tag(i), t.Field(i).Embedded()
			out.Members, out.Parts = append(out.Members, m), append(out.Parts, e.typeOf(t.Field(i).Type()))
		}
	case *types.Interface:
		out.Kind = reflect.Interface
		for m := range t.Methods() {
			out.Members, out.Parts = append(out.Members, member(m)), append(out.Parts, e.typeOf(m.Type()))
		}
	}
	return out
}

func member(obj types.Object) Member {
	if obj.Exported() || obj.Pkg() == nil {
		return Member{Name: obj.Name()}
	}
	return Member{Name: obj.Name(), Pkg: obj.Pkg().Path()}
}
