package library

import (
	"go/token"
	"go/types"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/concrete/exec"
)

// typeName returns what Type.Name does. Type arguments are spelled with the paths of their packages.
func typeName(t *exec.Type) string {
	if t.Name == "" {
		return ""
	}
	spelled := t.Spell(func(t *exec.Type) string {
		name, _, _ := strings.Cut(t.Name, "·")
		return strings.TrimPrefix(t.Pkg+"."+name, ".")
	})
	return strings.TrimPrefix(strings.TrimPrefix(spelled, t.Pkg+"."), "unsafe.")
}

// typeString returns what Type.String does.
func typeString(t *exec.Type) string {
	switch {
	case len(t.Args) > 0:
		return t.PkgName + "." + typeName(t)
	case t.Kind == reflect.Pointer && t.Name == "":
		return "*" + typeString(t.Elem)
	}
	return t.String()
}

func signed(k reflect.Kind) bool    { return k >= reflect.Int && k <= reflect.Int64 }
func unsigned(k reflect.Kind) bool  { return k >= reflect.Uint && k <= reflect.Uintptr }
func floating(k reflect.Kind) bool  { return k == reflect.Float32 || k == reflect.Float64 }
func isComplex(k reflect.Kind) bool { return k == reflect.Complex64 || k == reflect.Complex128 }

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

func convertible(m *exec.Machine, from, to *exec.Type) bool {
	number := func(t *exec.Type) bool { return t.Integer() || t.Floating() }
	letters := func(t *exec.Type) bool {
		return t.Kind == reflect.Slice && (t.Elem == m.Basic(reflect.Uint8) || t.Elem == m.Basic(reflect.Int32))
	}
	pointer := func(t *exec.Type) bool { return t.Kind == reflect.Pointer && t.Name == "" }
	switch {
	case number(from) && number(to), isComplex(from.Kind) && isComplex(to.Kind):
		return true
	case to.Kind == reflect.String && (from.Integer() || letters(from)), from.Kind == reflect.String && letters(to):
		return true
	case from.Kind == reflect.Slice && arrayIn(to) != nil:
		return from.Elem == arrayIn(to).Elem
	case pointer(from) && pointer(to):
		return sameButForTags(from.Elem.Under, to.Elem.Under)
	}
	return sameButForTags(from.Under, to.Under) || assignable(m, from, to)
}

// arrayIn returns the array type that t is or points to, or nil.
func arrayIn(t *exec.Type) *exec.Type {
	if t.Kind == reflect.Pointer {
		t = t.Elem
	}
	if t.Kind != reflect.Array {
		return nil
	}
	return t
}

func sameButForTags(a, b *exec.Type) bool {
	if a == b || a == nil || b == nil || a.Name != "" || b.Name != "" {
		return a == b
	}
	return a.Kind == b.Kind && a.Len == b.Len && a.Variadic == b.Variadic && sameButForTags(a.Key, b.Key) && sameButForTags(a.Elem, b.Elem) &&
		slices.EqualFunc(a.In, b.In, sameButForTags) && slices.EqualFunc(a.Out, b.Out, sameButForTags) &&
		slices.EqualFunc(a.Fields, b.Fields, func(f, g exec.Field) bool {
			f.Tag = g.Tag
			return f.Member == g.Member && sameButForTags(f.Type, g.Type)
		})
}

// ofKind returns t, and panics unless it has that kind.
func (r reflection) ofKind(t *exec.Type, kind reflect.Kind) *exec.Type {
	if t.Kind != kind {
		method := strings.TrimPrefix(r.Func.Name, "reflect.rtype.")
		r.PanicText("reflect: " + method + " of non-" + kind.String() + " type " + typeString(t))
	}
	return t
}

// parameter returns the type that the argument picks from a list.
func (r reflection) parameter(list []*exec.Type) {
	if uint64(r.Args[1].N) >= uint64(len(list)) {
		r.RuntimeError("index out of range")
	}
	r.giveType(list[r.Args[1].N])
}

func (l *Library) addTypeQueries() {
	align := func(r reflection, t *exec.Type) {
		_, n := r.Sizeof(t)
		r.Return(exec.Value{N: n})
	}
	l.typeMethods(map[string]func(reflection, *exec.Type){
		"Kind":   func(r reflection, t *exec.Type) { r.Return(exec.Int(int(t.Kind))) },
		"Name":   func(r reflection, t *exec.Type) { r.Return(r.String(typeName(t))) },
		"String": func(r reflection, t *exec.Type) { r.Return(r.String(typeString(t))) },
		"PkgPath": func(r reflection, t *exec.Type) {
			if r.Return(r.String(t.Pkg)); t == r.Basic(reflect.UnsafePointer) {
				r.Return(r.String("unsafe"))
			}
		},
		"Size": func(r reflection, t *exec.Type) {
			size, _ := r.Sizeof(t)
			r.Return(exec.Value{N: size})
		},
		"Align":      align,
		"FieldAlign": align,
		"Bits": func(r reflection, t *exec.Type) {
			if t.Kind < reflect.Int || t.Kind > reflect.Complex128 {
				r.PanicText("reflect: Bits of non-arithmetic Type " + typeString(t))
			}
			size, _ := r.Sizeof(t)
			r.Return(exec.Value{N: 8 * size})
		},
		"Elem": func(r reflection, t *exec.Type) {
			if t.Elem == nil {
				r.PanicText("reflect: Elem of invalid type " + typeString(t))
			}
			r.giveType(t.Elem)
		},
		"Key":           func(r reflection, t *exec.Type) { r.giveType(r.ofKind(t, reflect.Map).Key) },
		"Len":           func(r reflection, t *exec.Type) { r.Return(exec.Value{N: r.ofKind(t, reflect.Array).Len}) },
		"ChanDir":       func(r reflection, t *exec.Type) { r.Return(exec.Int(int(direction(r.ofKind(t, reflect.Chan))))) },
		"IsVariadic":    func(r reflection, t *exec.Type) { r.giveBool(r.ofKind(t, reflect.Func).Variadic) },
		"NumIn":         func(r reflection, t *exec.Type) { r.Return(exec.Int(len(r.ofKind(t, reflect.Func).In))) },
		"NumOut":        func(r reflection, t *exec.Type) { r.Return(exec.Int(len(r.ofKind(t, reflect.Func).Out))) },
		"In":            func(r reflection, t *exec.Type) { r.parameter(r.ofKind(t, reflect.Func).In) },
		"Out":           func(r reflection, t *exec.Type) { r.parameter(r.ofKind(t, reflect.Func).Out) },
		"Comparable":    func(r reflection, t *exec.Type) { r.giveBool(t.Comparable()) },
		"AssignableTo":  func(r reflection, t *exec.Type) { r.giveBool(assignable(r.Machine, t, r.typeArg(1))) },
		"ConvertibleTo": func(r reflection, t *exec.Type) { r.giveBool(convertible(r.Machine, t, r.typeArg(1))) },
		"Implements": func(r reflection, t *exec.Type) {
			if r.typeArg(1).Kind != reflect.Interface {
				r.PanicText("reflect: non-interface type passed to Type.Implements")
			}
			r.giveBool(r.Implements(t, r.typeArg(1)))
		},
	})
	for name, suits := range map[string]func(reflect.Kind) bool{"OverflowInt": signed, "OverflowUint": unsigned, "OverflowFloat": floating} {
		l.typeMethods(map[string]func(reflection, *exec.Type){name: func(r reflection, t *exec.Type) {
			if !suits(t.Kind) {
				r.PanicText("reflect: " + name + " of type " + typeString(t))
			}
			r.giveBool(overflows(t, r.Args[1]))
		}})
		l.valueMethods(map[string]func(reflection, reflected){name: func(r reflection, v reflected) {
			r.giveBool(overflows(r.suiting(v, suits).t, r.Args[1]))
		}})
	}
	l.define("reflect.", map[string]exec.Native{
		"Kind.String":    func(c *exec.Call) { c.Return(c.String(reflect.Kind(c.Args[0].N).String())) },
		"ChanDir.String": func(c *exec.Call) { c.Return(c.String(reflect.ChanDir(c.Args[0].N).String())) },
		"ValueError.Error": func(c *exec.Call) {
			s := receiverStructure(c)
			err := reflect.ValueError{Method: s.get("Method").Text(), Kind: reflect.Kind(s.get("Kind").N)}
			c.Return(c.String(err.Error()))
		},
	})
}

func overflows(t *exec.Type, x exec.Value) bool {
	if t.Integer() {
		return t.Shape.Wrap(x.N) != x.N
	}
	size := math.Abs(x.Float())
	return t.Kind == reflect.Float32 && size > math.MaxFloat32 && size <= math.MaxFloat64
}

// direction returns that of a channel type. Packages reflect and types number them in opposite orders.
func direction(t *exec.Type) reflect.ChanDir { return reflect.BothDir - reflect.ChanDir(t.Len) }

func (l *Library) addTypeMakers() {
	pointerTo := func(r reflection) { r.giveType(r.PointerTo(r.typeArg(0))) }
	l.reflectFuncs(map[string]func(reflection){
		"TypeOf":    func(r reflection) { r.giveType(r.dynamic(r.Args[0]).t) },
		"TypeFor":   func(r reflection) { r.giveType(r.Func.TypeArgs()[0]) },
		"PointerTo": pointerTo,
		"PtrTo":     pointerTo,
		"SliceOf":   func(r reflection) { r.giveLiteral(exec.Structure{Kind: reflect.Slice, Elem: r.typeArg(0)}) },
		"MapOf": func(r reflection) {
			if !r.typeArg(0).Comparable() {
				r.PanicText("reflect.MapOf: invalid key type " + typeString(r.typeArg(0)))
			}
			r.giveLiteral(exec.Structure{Kind: reflect.Map, Key: r.typeArg(0), Elem: r.typeArg(1)})
		},
		"ArrayOf": func(r reflection) {
			r.Require(r.ordered(exec.Value{}, r.Args[0]), "reflect: negative length passed to ArrayOf")
			r.Reserve(r.Args[0].N)
			r.giveLiteral(exec.Structure{Kind: reflect.Array, Len: r.Args[0].N, Elem: r.typeArg(1)})
		},
		"ChanOf": func(r reflection) {
			dir := reflect.ChanDir(r.Args[0].N)
			if dir < reflect.RecvDir || dir > reflect.BothDir {
				r.PanicText("reflect.ChanOf: invalid dir")
			}
			r.giveLiteral(exec.Structure{Kind: reflect.Chan, Len: int64(reflect.BothDir - dir), Elem: r.typeArg(1)})
		},
		"FuncOf":   reflection.funcOf,
		"StructOf": reflection.structOf,
	})
}

// giveLiteral returns a type that has no name. It costs much, for the type outlives the run.
func (r reflection) giveLiteral(s exec.Structure) {
	r.Spend(50)
	r.giveType(r.Literal(s))
}

func (r reflection) funcOf() {
	list := func(slice exec.Value) (list []*exec.Type) {
		for _, t := range r.Elements(slice, r.Func.Sig.Out[0]) {
			list = append(list, r.unboxType(t))
		}
		return list
	}
	s := exec.Structure{Kind: reflect.Func, In: list(r.Args[0]), Out: list(r.Args[1]), Variadic: r.Args[2].N != 0}
	if s.Variadic && (s.In == nil || s.In[len(s.In)-1].Kind != reflect.Slice) {
		r.PanicText("reflect.FuncOf: last arg of variadic func must be slice")
	}
	r.giveLiteral(s)
}

func (r reflection) structOf() {
	s, elem := exec.Structure{Kind: reflect.Struct}, r.Func.Sig.In[0].Elem
	for _, cells := range r.Elements(r.Args[0], elem) {
		r.Spend(len(s.Fields))
		f := structure{r.Machine, elem, cells}
		member := code.Member{Name: f.get("Name").Text(), Pkg: f.get("PkgPath").Text(), Tag: f.get("Tag").Text(), Embedded: f.get("Anonymous").N != 0}
		t := r.unboxType(f.get("Type"))
		if !token.IsIdentifier(member.Name) || token.IsExported(member.Name) != (member.Pkg == "") ||
			member.Embedded && (member.Pkg != "" || len(r.methodsOf(t)) > 0) {
			r.Stop(exec.Unsupported, r.Func.Name)
		}
		if member.Name != "_" && slices.ContainsFunc(s.Fields, func(f exec.Field) bool { return f.Name == member.Name }) {
			r.PanicText("reflect.StructOf: duplicate field " + member.Name)
		}
		s.Fields = append(s.Fields, exec.Field{Member: member, Type: t})
	}
	r.giveLiteral(s)
}
