package library

import (
	"fmt"
	"reflect"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
)

// A scalarKind is a family of kinds that reflect reads and writes as one type.
type scalarKind struct {
	name   string
	suits  func(reflect.Kind) bool
	widest reflect.Kind
}

func scalarKinds() []scalarKind {
	return []scalarKind{
		{"Int", signed, reflect.Int64}, {"Uint", unsigned, reflect.Uint64},
		{"Float", floating, reflect.Float64}, {"Complex", isComplex, reflect.Complex128},
		{"Bool", func(k reflect.Kind) bool { return k == reflect.Bool }, reflect.Bool},
	}
}

// suiting returns v, and panics unless its kind suits.
func (r reflection) suiting(v reflected, suits func(reflect.Kind) bool) reflected {
	if !suits(v.kind()) {
		r.wrongKind(v)
	}
	return v
}

// ordered returns x <= y.
func (r reflection) ordered(x, y exec.Value) exec.Value {
	above := r.Compute(term.Less, y, x)
	return exec.Value{N: above.N ^ 1, Sym: r.Not(above.Sym)}
}

// within panics with text unless the integers are in ascending order and none is negative.
func (r reflection) within(text string, bounds ...exec.Value) {
	var lower exec.Value
	for _, bound := range bounds {
		r.Require(r.ordered(lower, bound), text)
		lower = bound
	}
}

func (l *Library) addValueReads() {
	for _, k := range scalarKinds() {
		l.valueMethods(map[string]func(reflection, reflected){
			"Can" + k.name: func(r reflection, v reflected) { r.giveBool(k.suits(v.kind())) },
			k.name: func(r reflection, v reflected) {
				r.Return(r.Convert(r.suiting(v, k.suits).t, r.Basic(k.widest), v.load()))
			},
		})
	}
	findField := func(r reflection, v reflected) {
		r.must(v, reflect.Struct)
		if path := r.findField(v.t, r.fieldMatcher()); path != nil {
			r.giveNestedField(v, path)
		}
	}
	byIndex := func(r reflection, v reflected) { r.giveNestedField(v, r.integers(r.Args[1])) }
	l.valueMethods(map[string]func(reflection, reflected){
		"IsValid": func(r reflection, v reflected) { r.giveBool(v.t != nil) },
		"Kind":    func(r reflection, v reflected) { r.Return(exec.Int(int(v.kind()))) },
		"CanAddr": func(r reflection, v reflected) { r.giveBool(v.addressable()) },
		"CanSet":  func(r reflection, v reflected) { r.giveBool(v.flags == flagAddressable) },
		"Type": func(r reflection, v reflected) {
			r.must(v)
			r.giveType(v.t)
		},
		"CanInterface": func(r reflection, v reflected) {
			r.must(v)
			r.giveBool(!v.readOnly())
		},
		"Interface": func(r reflection, v reflected) { r.Return(r.boxed(v)) },
		"IsNil": func(r reflection, v reflected) {
			if r.must(v); !v.t.Nilable() {
				r.wrongKind(v)
			}
			r.Return(v.isNil())
		},
		"String": func(r reflection, v reflected) {
			switch v.kind() {
			case reflect.String:
				r.Return(v.load())
			case reflect.Invalid:
				r.Return(r.String("<invalid Value>"))
			default:
				r.Return(r.String("<" + typeString(v.t) + " Value>"))
			}
		},
		"Elem": func(r reflection, v reflected) { r.giveValue(r.elem(v)) },
		"Addr": func(r reflection, v reflected) {
			if !v.addressable() {
				r.PanicText("reflect.Value.Addr of unaddressable value")
			}
			r.giveValue(reflected{r.Machine, r.PointerTo(v.t), v.data, v.flags &^ flagAddressable})
		},
		"NumField": func(r reflection, v reflected) {
			r.must(v, reflect.Struct)
			r.Return(exec.Int(len(v.t.Fields)))
		},
		"Field":           func(r reflection, v reflected) { r.giveValue(r.field(v, r.Args[1])) },
		"FieldByIndex":    byIndex,
		"FieldByIndexErr": byIndex,
		"FieldByName":     findField,
		"FieldByNameFunc": findField,
		"Pointer":         func(r reflection, v reflected) { r.Return(l.reflectedAddress(r, v)) },
		"UnsafePointer":   l.unsafePointer,
		"UnsafeAddr": func(r reflection, v reflected) {
			if r.must(v); !v.addressable() {
				r.PanicText("reflect.Value.UnsafeAddr of unaddressable value")
			}
			r.Return(l.reflectedAddress(r, r.plain(r.PointerTo(v.t), v.data)))
		},
		"CanConvert": func(r reflection, v reflected) {
			r.must(v)
			r.giveBool(convertible(r.Machine, v.t, r.typeArg(1)) && !tooShort(v, r.typeArg(1)))
		},
		"Convert": reflection.convert,
	})
	l.reflectFuncs(map[string]func(reflection){
		"ValueOf": func(r reflection) { r.giveValue(r.dynamic(r.Args[0])) },
		"Zero":    func(r reflection) { r.giveValue(r.plain(r.typeArg(0), exec.Value{})) },
		"New":     func(r reflection) { r.giveValue(r.plain(r.PointerTo(r.typeArg(0)), r.New(r.typeArg(0)))) },
		"NewAt": func(r reflection) {
			t := r.PointerTo(r.typeArg(0))
			r.giveValue(r.plain(t, r.Convert(r.Basic(reflect.UnsafePointer), t, r.Args[1])))
		},
		"Indirect": func(r reflection) {
			if r.Return(r.Args[0]); r.valueArg(0).kind() == reflect.Pointer {
				r.giveValue(r.elem(r.valueArg(0)))
			}
		},
		"TypeAssert": func(r reflection) {
			want := r.Func.Sig.Out[0]
			t, v := r.Unbox(r.boxed(r.valueArg(0)))
			if t == want || t != nil && want.Kind == reflect.Interface && r.Implements(t, want) {
				r.Return(r.Convert(t, want, v), exec.Bool(true))
			}
		},
	})
}

// boxed returns v as an interface value.
func (r reflection) boxed(v reflected) exec.Value {
	if r.must(v); v.readOnly() {
		r.PanicText("reflect.Value.Interface: cannot return value obtained from unexported field or method")
	}
	return r.Box(v.t, v.load())
}

func (r reflection) elem(v reflected) reflected {
	if r.must(v, reflect.Pointer, reflect.Interface); r.Test(v.isNil(), 0) {
		return reflected{}
	}
	if v.t.Kind == reflect.Interface {
		return v.derived(r.Unbox(v.load()))
	}
	return reflected{r.Machine, v.t.Elem, v.load().At(0), v.flags | flagAddressable}
}

func (r reflection) field(v reflected, i exec.Value) reflected {
	if r.must(v, reflect.Struct); uint64(i.N) >= uint64(len(v.t.Fields)) {
		r.PanicText("reflect: Field index out of range")
	}
	v.flags &^= flagEmbedded
	f := v.t.Fields[i.N]
	part := v.part(f.Type, v.t.Offset(int(i.N)))
	if !f.Exported() && f.Embedded {
		part.flags |= flagEmbedded
	} else if !f.Exported() {
		part.flags |= flagUnexported
	}
	return part
}

// giveNestedField returns the field at the end of a path. A nil pointer on the way is an error if the function has one.
func (r reflection) giveNestedField(v reflected, path []int) {
	const nilStruct = "reflect: indirection through nil pointer to embedded struct"
	r.must(v, reflect.Struct)
	for _, i := range path {
		if v.t.Kind == reflect.Pointer && v.t.Elem.Kind == reflect.Struct {
			name := typeName(v.t.Elem)
			if v = r.elem(v); v.t == nil && len(r.Func.Sig.Out) == 1 {
				r.PanicText(nilStruct)
			} else if v.t == nil {
				r.Return(exec.Value{}, NewError(r.Machine, nilStruct+" field "+name))
				return
			}
		}
		v = r.field(v, exec.Int(i))
	}
	r.giveValue(v)
}

func (l *Library) reflectedAddress(r reflection, v reflected) exec.Value {
	r.must(v, reflect.Pointer, reflect.Map, reflect.Chan, reflect.Func, reflect.Slice, reflect.String, reflect.UnsafePointer)
	return exec.Value{N: r.Basic(reflect.Uintptr).Shape.Wrap(int64(l.address(r.Machine, v.t, v.load())))}
}

// unsafePointer can be converted back only if it points to a variable. Others serve for comparison.
func (l *Library) unsafePointer(r reflection, v reflected) {
	address := l.reflectedAddress(r, v)
	switch data := v.load(); {
	case v.t.Kind == reflect.UnsafePointer || address.N == 0:
		r.Return(data)
	case v.t.Kind == reflect.Pointer || v.t.Kind == reflect.Slice:
		r.Return(r.Convert(r.PointerTo(v.t.Elem), r.Basic(reflect.UnsafePointer), data.At(0)))
	case v.t.Kind == reflect.Func:
		r.Return(l.symbols.funcAt(address.N))
	default:
		r.Return(data.At(0))
	}
}

// tooShort reports whether v is a slice that lacks elements for the array that t is or points to.
func tooShort(v reflected, t *exec.Type) bool {
	return v.t.Kind == reflect.Slice && arrayIn(t) != nil && int64(v.load().Len()) < arrayIn(t).Len
}

func (r reflection) convert(v reflected) {
	r.must(v)
	t := r.typeArg(1)
	if !convertible(r.Machine, v.t, t) {
		r.PanicText("reflect.Value.Convert: value of type " + typeString(v.t) + " cannot be converted to type " + typeString(t))
	}
	if tooShort(v, t) {
		r.PanicText(fmt.Sprintf("reflect: cannot convert slice with length %d to array with length %d", v.load().Len(), arrayIn(t).Len))
	}
	r.giveValue(v.derived(t, r.Convert(v.t, t, v.load())))
}

func (l *Library) addValueWrites() {
	text := scalarKind{"String", func(k reflect.Kind) bool { return k == reflect.String }, reflect.String}
	for _, k := range append(scalarKinds(), text) {
		l.valueMethods(map[string]func(reflection, reflected){"Set" + k.name: func(r reflection, v reflected) {
			r.mustBeSettable(v)
			r.Store(v.data, v.t, r.Convert(r.Basic(k.widest), r.suiting(v, k.suits).t, r.Args[1]))
		}})
	}
	l.valueMethods(map[string]func(reflection, reflected){
		"Set": func(r reflection, v reflected) {
			r.mustBeSettable(v)
			r.Store(v.data, v.t, r.assigned(r.valueArg(1), v.t, "reflect.Set"))
		},
		"SetZero": func(r reflection, v reflected) {
			r.mustBeSettable(v)
			r.Store(v.data, v.t, exec.Value{})
		},
		"SetPointer": func(r reflection, v reflected) {
			r.mustBeSettable(v, reflect.UnsafePointer)
			r.Set(v.data, r.Args[1])
		},
		"SetBytes": func(r reflection, v reflected) {
			if r.mustBeSettable(v, reflect.Slice); !v.t.Bytes() {
				r.PanicText("reflect.Value.SetBytes of non-byte slice")
			}
			r.Set(v.data, r.Args[1])
		},
	})
}
