package witness

import (
	"go/types"
	"reflect"
	"slices"

	"github.com/absvet/absvet/internal/concrete/exec"
)

// A move is something that a caller can do to an object: call a method or a function that takes it first, or else set a field.
type move struct {
	name   string
	method *exec.Func
	field  int
}

func (s *search) movesOn(t *exec.Type) []move {
	list, ok := s.moves[t]
	if ok {
		return list
	}
	for _, name := range s.m.MethodNames(t) {
		list = append(list, move{name: name, method: s.m.Method(t, name)})
	}
	if t.Kind == reflect.Pointer && s.own(t.Elem) {
		for _, fn := range s.takers[t.Elem.Name] {
			if s.funcOf(fn).Sig.In[0] == t {
				list = append(list, move{name: fn.Object.Name(), method: s.funcOf(fn)})
			}
		}
	}
	if t.Kind == reflect.Pointer {
		for i, f := range t.Elem.Fields {
			if f.Exported() && !f.Embedded {
				list = append(list, move{name: f.Name, field: i})
			}
		}
	}
	s.moves[t] = list
	return list
}

// writesOf returns the fields and variables that a call of fn may write, as far as the package shows.
func (s *search) writesOf(fn *exec.Func) []*types.Var {
	if fn.Promoted != nil {
		fn = fn.Promoted
	}
	writes, ok := s.writes[fn]
	if !ok && fn.Own {
		writes = s.writesNear(s.unit.Sources[fn.ID])
		s.writes[fn] = writes
	}
	return writes
}

// affects reports whether calling fn first may change what the entry does.
func (s *search) affects(fn *exec.Func, e *entry) bool {
	return slices.ContainsFunc(s.writesOf(fn), func(x *types.Var) bool { return e.reads[x] })
}

// opaque reports whether a move is a call of which the package shows nothing.
func (m move) opaque() bool { return m.method != nil && !m.method.Own && m.method.Promoted == nil }

// matters reports whether a move may change what the entry does.
func (x *exploration) matters(m move) bool {
	if m.method == nil {
		return x.entry.fields[m.name]
	}
	return m.opaque() || x.affects(m.method, x.entry)
}

// A moveIndex has the moves on one type, as choices, by what makes them matter.
type moveIndex struct {
	opaque  []int64
	byWrite map[*types.Var][]int64
	byField map[string]int64
}

// mattering returns the first few choices among the moves on t that matter. It does
// not look at each, or the entries of a type with many methods would cost their square.
func (x *exploration) mattering(t *exec.Type, most int) []int64 {
	index := x.moveIndexes[t]
	if index == nil {
		index = &moveIndex{byWrite: map[*types.Var][]int64{}, byField: map[string]int64{}}
		for i, m := range x.movesOn(t) {
			switch k := int64(i + 1); {
			case m.method == nil:
				index.byField[m.name] = k
			case m.opaque():
				index.opaque = append(index.opaque, k)
			default:
				for _, v := range x.writesOf(m.method) {
					index.byWrite[v] = append(index.byWrite[v], k)
				}
			}
		}
		x.moveIndexes[t] = index
	}
	first := func(list []int64) []int64 { return list[:min(len(list), most)] }
	list := slices.Clone(first(index.opaque))
	for v := range x.entry.reads {
		if list = append(list, first(index.byWrite[v])...); index.byField[v.Name()] > 0 {
			list = append(list, index.byField[v.Name()])
		}
	}
	slices.Sort(list)
	return first(slices.Compact(list))
}
