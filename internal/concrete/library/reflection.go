package library

import (
	"reflect"
	"slices"

	"github.com/absvet/absvet/internal/concrete/exec"
)

// A mirror is package reflect for one machine.
type mirror struct {
	// anchor is an empty object. A *reflect.rtype points into it, at the ID of its type.
	anchor   *exec.Object
	rtype    *exec.Type // the dynamic type of a reflect.Type
	lite     *exec.Type // and of a reflectlite.Type
	methods  map[*exec.Type][]exec.Field
	closures map[closureKey]*exec.Func
}

type closureKey struct {
	name string
	sig  *exec.Type
}

// A reflection is a call of a function of package reflect.
type reflection struct {
	*exec.Call
	*mirror
}

func (l *Library) addReflection() {
	l.mirror = mirror{anchor: new(exec.Object), methods: map[*exec.Type][]exec.Field{}, closures: map[closureKey]*exec.Func{}}
	l.addTypeQueries()
	l.addTypeMembers()
	l.addTypeMakers()
	l.addValueReads()
	l.addValueWrites()
	l.addSequences()
	l.addMapsAndChannels()
	l.addValueCalls()
	l.addComparisons()
	for _, name := range []string{"ValueOf", "Value.Len", "Swapper"} {
		l.natives["internal/reflectlite."+name] = l.natives["reflect."+name]
	}
	l.natives["internal/reflectlite.TypeOf"] = func(c *exec.Call) { c.Return(l.mirror.liteType(c.Machine, c.TypeByID(c.Args[0].N))) }
}

// reflectFuncs adds functions of package reflect.
func (l *Library) reflectFuncs(funcs map[string]func(r reflection)) {
	for name, f := range funcs {
		l.natives["reflect."+name] = func(c *exec.Call) { f(reflection{c, &l.mirror}) }
	}
}

// typeMethods adds methods of reflect.Type.
func (l *Library) typeMethods(methods map[string]func(r reflection, t *exec.Type)) {
	for name, f := range methods {
		l.natives["reflect.rtype."+name] = func(c *exec.Call) { f(reflection{c, &l.mirror}, l.mirror.typeAt(c.Machine, c.Args[0])) }
	}
}

// valueMethods adds methods of reflect.Value.
func (l *Library) valueMethods(methods map[string]func(r reflection, v reflected)) {
	for name, f := range methods {
		l.natives["reflect.Value."+name] = func(c *exec.Call) { f(reflection{c, &l.mirror}, l.mirror.open(c.Machine, c.Args[0])) }
	}
}

// word returns t as a *reflect.rtype.
func (r *mirror) word(m *exec.Machine, t *exec.Type) exec.Value {
	if t.Kind == reflect.Invalid {
		m.Stop(exec.Unsupported, "a type of "+t.Pkg)
	}
	return exec.Value{Obj: r.anchor, Off: t.ID}
}

// typeAt is the inverse of word.
func (r *mirror) typeAt(m *exec.Machine, word exec.Value) *exec.Type {
	if word.Obj != r.anchor {
		m.Stop(exec.Unsupported, "a value of reflect from the input")
	}
	return m.TypeByID(int64(word.Off))
}

// boxType returns t as a reflect.Type.
func (r reflection) boxType(t *exec.Type) exec.Value {
	if t == nil {
		return exec.Value{}
	}
	if r.rtype == nil {
		r.rtype = r.PointerTo(r.Named("reflect", "rtype"))
	}
	return r.Box(r.rtype, r.word(r.Machine, t))
}

// unboxType is the inverse of boxType, and panics for nil.
func (r reflection) unboxType(boxed exec.Value) *exec.Type {
	r.Dereference(boxed)
	_, word := r.Unbox(boxed)
	return r.typeAt(r.Machine, word)
}

// liteType returns t as a reflectlite.Type, with the methods that packages errors and context call.
func (r *mirror) liteType(m *exec.Machine, t *exec.Type) exec.Value {
	if t == nil {
		return exec.Value{}
	}
	if r.lite == nil {
		r.lite = m.NewType("internal/reflectlite", "rtype", m.PointerTo(m.Basic(reflect.Int)))
		add := func(name string, result *exec.Type, get func(t *exec.Type) exec.Value) {
			m.AddMethod(r.lite, name, m.FuncOf(nil, result), func(c *exec.Call) { c.Return(get(r.typeAt(m, c.Args[0]))) })
		}
		add("Comparable", m.Basic(reflect.Bool), func(t *exec.Type) exec.Value { return exec.Bool(t.Comparable()) })
		add("String", m.Basic(reflect.String), func(t *exec.Type) exec.Value { return m.String(typeString(t)) })
		add("Elem", m.Named("internal/reflectlite", "Type"), func(t *exec.Type) exec.Value { return r.liteType(m, t.Elem) })
	}
	return m.Box(r.lite, r.word(m, t))
}

// closure returns a function value that carries some cells, which its native finds at Call.Bound.
func (r reflection) closure(name string, sig *exec.Type, native func(r reflection), cells ...exec.Value) exec.Value {
	key, shared := closureKey{name, sig}, r.mirror
	if r.closures[key] == nil {
		r.closures[key] = r.NewFunc(name, sig, func(c *exec.Call) { native(reflection{c, shared}) })
	}
	return r.closures[key].Bind(r.Record(cells...))
}

// The flags of a reflect.Value.
const (
	flagAddressable = 1 << iota
	flagUnexported  // it was reached through a field that is not exported
	flagEmbedded    // it is an embedded field that is not exported, whose own fields may be
)

// A reflected is a reflect.Value, whose three cells are its type, its data and its flags.
type reflected struct {
	m     *exec.Machine
	t     *exec.Type // nil for the zero Value
	data  exec.Value // the address if it is addressable, or else the value
	flags int64
}

// indirect reports whether the second cell of a reflect.Value points to its data, so that it is always a pointer.
func (v reflected) indirect() bool {
	k := v.t.Kind
	return !v.addressable() && k != reflect.Pointer && k != reflect.Map && k != reflect.Chan && !v.t.Aggregate()
}

// open reads a reflect.Value.
func (r *mirror) open(m *exec.Machine, cells exec.Value) reflected {
	word := m.Get(cells)
	if word.Nil() {
		return reflected{m: m}
	}
	v := reflected{m, r.typeAt(m, word), m.Get(cells.At(1)), m.Get(cells.At(2)).N}
	if v.indirect() {
		v.data = m.Get(v.data)
	}
	return v
}

// seal is the inverse of open.
func (r *mirror) seal(v reflected) exec.Value {
	if v.t == nil {
		return exec.Value{}
	}
	if v.indirect() {
		v.data = v.m.Record(v.data)
	}
	return v.m.Record(r.word(v.m, v.t), v.data, exec.Value{N: v.flags})
}

func (v reflected) addressable() bool { return v.flags&flagAddressable != 0 }
func (v reflected) readOnly() bool    { return v.flags&(flagUnexported|flagEmbedded) != 0 }

func (v reflected) kind() reflect.Kind {
	if v.t == nil {
		return reflect.Invalid
	}
	return v.t.Kind
}

// load returns the value.
func (v reflected) load() exec.Value {
	if v.addressable() {
		return v.m.Load(v.data, v.t)
	}
	return v.data
}

// derived returns a value that was got from v, and is read-only if v is.
func (v reflected) derived(t *exec.Type, data exec.Value) reflected {
	if v.readOnly() {
		return reflected{v.m, t, data, flagUnexported}
	}
	return reflected{v.m, t, data, 0}
}

// at is derived for the variable at an address.
func (v reflected) at(t *exec.Type, p exec.Value) reflected {
	part := v.derived(t, p)
	part.flags |= flagAddressable
	return part
}

// part returns what starts at a cell of a struct or an array.
func (v reflected) part(t *exec.Type, cell int32) reflected {
	if v.addressable() {
		return v.at(t, v.data.At(cell))
	}
	return v.derived(t, v.m.Part(v.data, cell, t))
}

// isNil returns v == nil, with its term.
func (v reflected) isNil() exec.Value { return v.m.Equal(v.t, v.load(), exec.Value{}) }

func (r reflection) plain(t *exec.Type, v exec.Value) reflected { return reflected{r.Machine, t, v, 0} }
func (r reflection) valueArg(i int) reflected                   { return r.open(r.Machine, r.Args[i]) }
func (r reflection) typeArg(i int) *exec.Type                   { return r.unboxType(r.Args[i]) }
func (r reflection) giveValue(v reflected)                      { r.Return(r.seal(v)) }
func (r reflection) giveType(t *exec.Type)                      { r.Return(r.boxType(t)) }
func (r reflection) giveBool(b bool)                            { r.Return(exec.Bool(b)) }
func (r reflection) valueType() *exec.Type                      { return r.Named("reflect", "Value") }

// dynamic returns what an interface value holds.
func (r reflection) dynamic(boxed exec.Value) reflected {
	if boxed.Sym > 0 {
		r.Test(r.Equal(r.Error, boxed, exec.Value{}), 0)
	}
	return r.plain(r.Unbox(boxed))
}

// wrongKind panics with a *reflect.ValueError.
func (r reflection) wrongKind(v reflected) {
	err := newStructure(r.Machine, r.Named("reflect", "ValueError"))
	r.Panic(err.set("Method", r.String(r.Func.Name)).set("Kind", exec.Int(int(v.kind()))).boxed())
}

// must panics unless v has one of the kinds, or if none is given, unless it is valid.
func (r reflection) must(v reflected, kinds ...reflect.Kind) {
	if v.t == nil || len(kinds) > 0 && !slices.Contains(kinds, v.t.Kind) {
		r.wrongKind(v)
	}
}

// mustBeExported is must for a value whose content is to be used.
func (r reflection) mustBeExported(v reflected, kinds ...reflect.Kind) {
	if v.readOnly() {
		r.PanicText("reflect: " + r.Func.Name + " using value obtained using unexported field")
	}
	r.must(v, kinds...)
}

// mustBeSettable is must for a value that is to be changed.
func (r reflection) mustBeSettable(v reflected, kinds ...reflect.Kind) {
	if r.mustBeExported(v); !v.addressable() {
		r.PanicText("reflect: " + r.Func.Name + " using unaddressable value")
	}
	r.must(v, kinds...)
}

// assigned returns v as a value of type t, to which it has to be assignable.
func (r reflection) assigned(v reflected, t *exec.Type, context string) exec.Value {
	if r.mustBeExported(v); !assignable(r.Machine, v.t, t) {
		r.PanicText(context + ": value of type " + typeString(v.t) + " is not assignable to type " + typeString(t))
	}
	return r.Convert(v.t, t, v.load())
}
