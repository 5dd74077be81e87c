package exec

import (
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/concrete/term"
)

// A Func is a function without type parameters.
type Func struct {
	Name string // "path.F" or "path.T.M"; see code.Func
	Sig  *Type  // without the receiver
	Recv *Type
	Own  bool // of a package under test
	// Unit and ID say where its code is. Unit is nil for one made by NewFunc.
	Unit *code.Unit
	ID   code.FuncID
	// Promoted is the method that a wrapper calls, unless that is an interface's.
	Promoted *Func

	id       int32
	scope    *scope
	native   Native
	body     *Func // for a native to decline to
	wrapper  bool
	loopBody bool
	prepared bool
	program
}

// Value returns fn as a function value.
func (fn *Func) Value() Value { return Value{N: int64(fn.id)} }

// Bind returns a native as a function value that carries the address of a [Machine.Record].
func (fn *Func) Bind(record Value) Value { return Value{N: int64(fn.id), Obj: record.Obj} }

// TypeArgs returns those of the instance that fn is or belongs to.
func (fn *Func) TypeArgs() []*Type { return fn.scope.args }

// Runnable reports whether fn has a body or a native.
func (fn *Func) Runnable() bool { return fn.native != nil || fn.Unit.HasBody(fn.ID) }

// A unit is a package as the machine holds it.
type unit struct {
	*code.Unit
	own        bool
	scope      *scope
	decls      map[string]*code.Decl
	funcs      map[string]code.FuncID
	instances  map[string]*Func
	variables  map[string]*variable
	started    bool // its initialisation
	partial    bool // which skipped something
	unfinished bool // and that was there for its effect
}

type variable struct {
	*code.Global
	obj *Object
}

type linker struct {
	units        map[string]*unit
	funcs        []*Func // by id
	wanted       []*unit // to be initialised before the run is tried again
	runtimeError *Type
	statics      int32    // the serial of the latest variable, counted downwards
	spare        []op     // in which the next function is compiled
	calls        []*Call  // to be used again
	loops        []*Frame // whose range-over-func loops have begun
}

func (m *Machine) initLinker() {
	m.units, m.funcs, m.Reached = map[string]*unit{}, []*Func{nil}, []bool{false}
	m.taken, m.era, m.spots = make([]uint32, 2), 1, map[term.Place]Spot{}
}

func local(name string) bool { return strings.Contains(name, "·") }

// unit returns a package, which is empty if it is unknown.
func (m *Machine) unit(path string) *unit {
	u := m.units[path]
	if u != nil {
		return u
	}
	u = &unit{decls: map[string]*code.Decl{}, funcs: map[string]code.FuncID{}, instances: map[string]*Func{}, variables: map[string]*variable{}}
	if i := slices.IndexFunc(m.config.Own, func(u *code.Unit) bool { return u.Path == path }); i >= 0 {
		u.Unit, u.own = m.config.Own[i], true
	} else if m.config.Open != nil {
		u.Unit = m.config.Open(path)
	}
	if u.Unit == nil {
		u.Unit = &code.Unit{Path: path, Name: path[strings.LastIndexByte(path, '/')+1:]}
	}
	for i := range u.Decls {
		u.decls[u.Decls[i].Name] = &u.Decls[i]
	}
	for i, f := range u.Funcs {
		if f.Declared && f.Pkg == "" {
			u.funcs[f.Name] = code.FuncID(i)
		}
	}
	for i := range u.Globals {
		if g := &u.Globals[i]; i > 0 && g.Pkg == "" {
			u.variables[g.Name] = &variable{Global: g}
		}
	}
	u.scope, m.units[path] = newScope(u, nil, nil), u
	return u
}

// NewFunc returns a function that no package declares.
func (m *Machine) NewFunc(name string, sig *Type, native Native) *Func {
	return m.addFunc(&Func{Name: name, Sig: sig, native: native, prepared: true})
}

func (m *Machine) addFunc(fn *Func) *Func {
	fn.id = int32(len(m.funcs))
	m.funcs = append(m.funcs, fn)
	return fn
}

// FuncOfValue returns the function of a function value, or nil.
func (m *Machine) FuncOfValue(v Value) *Func { return m.funcs[v.N] }

// Find returns the function "F" or the method "T.M" of a package, or nil.
// Type arguments that are left out are types that satisfy their constraints.
func (m *Machine) Find(pkg, name string, typeArgs ...*Type) *Func {
	u := m.unit(pkg)
	if id, ok := u.funcs[name]; ok {
		return m.instance(u, id, typeArgs)
	}
	return nil
}

// FuncByID is Find for any function of a package.
func (m *Machine) FuncByID(pkg string, id code.FuncID) *Func { return m.instance(m.unit(pkg), id, nil) }

// instance returns a function that u declares, or declares for want of its own package.
func (m *Machine) instance(u *unit, id code.FuncID, args []*Type) *Func {
	params := u.Funcs[id].Params
	if len(params) == 0 {
		return m.funcIn(u.scope, id)
	}
	if len(args) != len(params) {
		args = m.resolveAll(u.scope, params)
	}
	key := string(appendIDs([]byte(u.Funcs[id].Pkg+" "+u.Funcs[id].Name), args))
	fn := u.instances[key]
	if fn == nil {
		fn = m.funcIn(newScope(u, params, args), id)
		u.instances[key] = fn
	}
	return fn
}

func (m *Machine) funcIn(s *scope, id code.FuncID) *Func {
	fn := s.funcs[id]
	if fn != nil {
		return fn
	}
	u, f := s.unit, &s.unit.Funcs[id]
	fn = m.addFunc(&Func{
		Name: u.Path + "." + f.Name, Sig: m.resolve(s, f.Sig), Own: u.own && f.Pkg == "", Unit: u.Unit, ID: id,
		scope: s, wrapper: f.Wrapper, loopBody: f.LoopBody,
	})
	if s.funcs[id] = fn; f.Pkg != "" {
		fn.Name = f.Pkg + "." + f.Name
	}
	if f.Recv != 0 {
		fn.Recv = m.resolve(s, f.Recv)
	}
	if f.Declared && m.config.Library != nil && !(fn.Own && u.HasBody(id)) {
		fn.native = m.config.Library(fn.Name)
	}
	if f.Wrapper && f.Name == "recover$" {
		fn.native = deferredRecover
	}
	if fn.native != nil && u.HasBody(id) {
		body := *fn
		body.native, fn.body = nil, &body
	}
	return fn
}

// mentioned returns the function that code in scope s mentions.
func (m *Machine) mentioned(s *scope, mention code.Mention) *Func {
	u, id := s.unit, mention.Func
	f := &u.Funcs[id]
	if !f.Declared {
		return m.funcIn(s, id)
	}
	args := m.resolveAll(s, mention.TypeArgs)
	if len(args) == 0 {
		args = m.resolveAll(s, f.Params)
	}
	if f.Pkg != "" {
		if fn := m.Find(f.Pkg, f.Name, args...); fn != nil {
			return fn
		}
	}
	return m.instance(u, id, args)
}

// prepare compiles fn. If its code mentions variables of packages that are not initialised, they are first.
func (m *Machine) prepare(fn *Func) {
	if fn.native == nil && fn.ops == nil && fn.Unit.HasBody(fn.ID) {
		if fn.native = m.cast(fn); fn.native == nil {
			m.compile(fn)
		}
	}
	if u := fn.scope.unit; u.Registers && fn.ops != nil {
		m.need(u) // its init function may set the variables of others, on which this code counts
	}
	m.need(fn.needs...)
	fn.prepared = true
}

// Variable returns the address of a package-level variable and its type, which is nil if there is none.
func (m *Machine) Variable(pkg, name string) (Value, *Type) {
	u := m.unit(pkg)
	v := u.variables[name]
	if v == nil {
		return Value{}, nil
	}
	t := m.resolve(u.scope, v.Type)
	m.need(u)
	return m.addressOf(v, t), t
}

func (m *Machine) addressOf(v *variable, t *Type) Value {
	if v.obj == nil {
		m.statics--
		v.obj = &Object{size: t.Size(), kept: true, serial: m.statics}
	}
	return Value{Obj: v.obj}
}

// Code returns the unit of a package, which is empty if it is unknown.
func (m *Machine) Code(pkg string) *code.Unit { return m.unit(pkg).Unit }
