package witness

import (
	"cmp"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
)

const (
	sendOnly    = int64(types.SendOnly)
	receiveOnly = int64(types.RecvOnly)
)

// maxWays bounds the constructors of a type, and the implementations of an interface, that are chosen among.
const maxWays = 24

// A catalogue remembers how values of each type can be made.
type catalogue struct {
	made         map[*exec.Type][]*exec.Func
	results      map[string]map[string][]code.FuncID // by package, then by the name of the first result's type
	implementers map[*exec.Type][]*exec.Type
	anys         map[*exec.Type][]filling
	preferred    map[*exec.Type][]*exec.Func // see usableProducers
	moves        map[*exec.Type][]move
	layouts      map[layoutKey][]int32
	stubs        map[*exec.Type]*exec.Type
	stubFuncs    map[*exec.Type]*exec.Func
	boxed        map[string][]*exec.Func // see boxers; by the name of a type
	receipts     []receipt               // by the ID of a type
	filled       map[need][]filling
	moveIndexes  map[*exec.Type]*moveIndex
	errorType    *exec.Type
	writes       map[*exec.Func][]*types.Var
	// learned has the arguments on which constructors succeed, by node.local.
	learned map[uint64]choice
	// usable says, of a constructor that rejected its usual arguments, whether any were found that it takes.
	usable map[*exec.Func]bool
}

func newCatalogue() catalogue {
	return catalogue{
		made: map[*exec.Type][]*exec.Func{}, results: map[string]map[string][]code.FuncID{}, implementers: map[*exec.Type][]*exec.Type{},
		moveIndexes: map[*exec.Type]*moveIndex{}, filled: map[need][]filling{}, anys: map[*exec.Type][]filling{}, preferred: map[*exec.Type][]*exec.Func{},
		moves: map[*exec.Type][]move{}, layouts: map[layoutKey][]int32{},
		stubs: map[*exec.Type]*exec.Type{}, stubFuncs: map[*exec.Type]*exec.Func{}, writes: map[*exec.Func][]*types.Var{},
		learned: map[uint64]choice{}, usable: map[*exec.Func]bool{},
	}
}

func (s *search) own(t *exec.Type) bool { return t.Pkg == s.unit.Path }

// A receipt is what [model.Message] says of a type.
type receipt struct {
	set            []string
	message, known bool
}

// message is [model.Message], which a run would otherwise ask for each value that it makes.
func (s *search) message(t *exec.Type) (set []string, ok bool) {
	if short := int(t.ID) + 1 - len(s.receipts); short > 0 {
		s.receipts = append(s.receipts, make([]receipt, short)...)
	}
	r := &s.receipts[t.ID]
	if !r.known {
		r.set, r.message = model.Message(t.Pkg, t.Name)
		r.known = true
	}
	return r.set, r.message
}

// enumeration returns the values of a type that is one, sorted, or nil.
func (s *search) enumeration(t *exec.Type) []int64 {
	if t.Pkg == "" || s.enumerations[t.Pkg] == nil {
		return nil
	}
	return s.enumerations[t.Pkg]()[t.Name]
}

// returning returns the exported functions and methods of a package whose first result is a type of it, or a pointer to that.
func (s *search) returning(pkg, name string) []code.FuncID {
	index, ok := s.results[pkg]
	if !ok {
		u := s.m.Code(pkg)
		index = map[string][]code.FuncID{}
		for id, f := range u.Funcs {
			if !f.Declared || f.Pkg != "" || !token.IsExported(f.Name[strings.IndexByte(f.Name, '.')+1:]) {
				continue
			}
			if sig := &u.Types[f.Sig]; int(sig.N) < len(sig.Parts) {
				t := &u.Types[sig.Parts[sig.N]]
				if t.Form == code.Literal && t.Kind == reflect.Pointer {
					t = &u.Types[t.Parts[0]]
				}
				if t.Form == code.Named && t.Pkg == pkg {
					index[t.Name] = append(index[t.Name], code.FuncID(id))
				}
			}
		}
		s.results[pkg] = index
	}
	return index[name]
}

// producers returns the functions through which another package gets a t or a *t, the simplest first.
func (s *search) producers(t *exec.Type) []*exec.Func {
	list, ok := s.made[t]
	if ok || t.Pkg == "" {
		return list
	}
	s.made[t] = nil // so that types which are made from each other are not made at all
	for _, id := range s.returning(t.Pkg, t.Name) {
		if fn := s.m.Find(t.Pkg, s.m.Code(t.Pkg).Funcs[id].Name, t.Args...); pointee(fn.Sig.Out[0]) == t {
			list = append(list, fn)
		}
	}
	if len(list) == 0 && s.own(t) && t.Kind != reflect.Interface {
		list = s.boxers(t)
	}
	list = slices.DeleteFunc(list, func(fn *exec.Func) bool {
		takesOne := slices.ContainsFunc(fn.Sig.In, func(p *exec.Type) bool { return pointee(p) == t })
		return takesOne || !fn.Runnable() || fn.Recv != nil && (pointee(fn.Recv) == t || model.Standard(t.Pkg) && !s.own(t) || !s.obtainable(fn.Recv))
	})
	slices.SortFunc(list, func(a, b *exec.Func) int {
		return cmp.Or(cmp.Compare(s.effortOf(a, t), s.effortOf(b, t)), cmp.Compare(a.Name, b.Name))
	})
	list = list[:min(len(list), maxWays)]
	s.made[t] = list
	return list
}

// boxers returns the functions that return an interface value which may hold a t.
func (s *search) boxers(t *exec.Type) []*exec.Func {
	if s.boxed == nil {
		s.boxed = map[string][]*exec.Func{}
		for _, src := range s.declared {
			if !src.Object.Exported() || src.Sig.Results().Len() == 0 || !types.IsInterface(src.Sig.Results().At(0).Type()) {
				continue
			}
			if fn := s.funcOf(src); fn.Sig.Out[0].Kind == reflect.Interface && fn.Sig.Out[0] != s.m.Error && len(fn.Sig.Out[0].Fields) > 0 {
				s.near(src, 1, func(_ *ir.Func, o *outline, _ int) {
					for _, name := range o.boxes {
						s.boxed[name] = add(s.boxed[name], fn)
					}
				})
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(s.boxed[t.Name]), func(fn *exec.Func) bool { return !s.m.Implements(s.m.PointerTo(t), fn.Sig.Out[0]) })
}

// effortOf ranks the producers of t by how much they need. One that makes a new object beats one that hands out an old one.
func (s *search) effortOf(fn *exec.Func, t *exec.Type) (effort int) {
	for i, p := range fn.Sig.In {
		if !fn.Sig.Variadic || i < len(fn.Sig.In)-1 {
			if effort++; p.Nilable() || p.Aggregate() {
				effort++
			}
		}
	}
	if fn.Recv != nil {
		effort += 6
	}
	if fn.Own && t.Kind == reflect.Struct {
		distance := 4
		s.near(s.unit.Sources[fn.ID], 3, func(_ *ir.Func, o *outline, d int) {
			if slices.Contains(o.allocates, t.Name) {
				distance = min(distance, d)
			}
		})
		effort += distance * distance / 2
	}
	return effort + 2*(len(fn.Sig.Out)-1)
}

// sealed reports whether a struct type has state that only its own package can set.
func sealed(t *exec.Type) bool {
	return slices.ContainsFunc(t.Fields, func(f exec.Field) bool { return !f.Exported() && f.Type.Size() > 0 && f.Type.Pkg != "sync" })
}

// zeroUsable reports whether another package may write a literal of t.
func (s *search) zeroUsable(t *exec.Type) bool {
	return t.Name == "" || token.IsExported(t.Name) && (t.Kind != reflect.Struct || !sealed(t) || !s.own(t) || !s.built[t.Name])
}

// obtainable reports whether another package can get a value of t, or of what it points to.
func (s *search) obtainable(t *exec.Type) bool {
	return s.zeroUsable(pointee(t)) || len(s.producers(pointee(t))) > 0
}

// implementersOf returns the types of the package, or else of the interface's own, that implement an interface.
func (s *search) implementersOf(iface *exec.Type) []*exec.Type {
	list, ok := s.implementers[iface]
	if ok {
		return list
	}
	for _, pkg := range []string{s.unit.Path, iface.Pkg} {
		if len(list) > 0 || pkg != s.unit.Path && !private(iface) {
			break
		}
		for _, t := range s.m.Declared(pkg) {
			switch {
			case t.Kind == reflect.Interface:
			case s.m.Implements(t, iface):
				list = append(list, t)
			case t.Kind != reflect.Pointer && s.m.Implements(s.m.PointerTo(t), iface):
				list = append(list, s.m.PointerTo(t))
			}
		}
	}
	// One that wraps another value of the interface comes after those that do the work.
	wraps := func(t *exec.Type) int {
		return min(slices.IndexFunc(pointee(t).Fields, func(f exec.Field) bool { return f.Type == iface || f.Embedded && f.Type.Nilable() }), 0)
	}
	slices.SortFunc(list, func(a, b *exec.Type) int {
		return cmp.Or(cmp.Compare(wraps(a), wraps(b)), cmp.Compare(pointee(a).Name, pointee(b).Name))
	})
	list = list[:min(len(list), maxWays)]
	s.implementers[iface] = list
	return list
}

// private reports whether only its own package can implement an interface.
func private(iface *exec.Type) bool {
	return slices.ContainsFunc(iface.Fields, func(f exec.Field) bool { return !f.Exported() })
}
