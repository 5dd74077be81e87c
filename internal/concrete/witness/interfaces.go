package witness

import (
	"reflect"
	"slices"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
	"github.com/absvet/absvet/internal/model"
)

// byType is added to the ID of a type to give the choice of that type for an interface value.
const byType = 1 << 20

// A filling is a way to make an interface value: a value of a type, the result of a producer, or else a stub.
type filling struct {
	typ      *exec.Type
	producer *exec.Func
}

// A need is all that the fillings of an interface with methods depend on.
type need struct {
	iface  *exec.Type
	hidden bool // see origin
	real   bool // more than a stub will do
}

func (r *run) fillings(n *node, t *exec.Type) []filling {
	if len(t.Fields) == 0 {
		return r.anything(t, n.decoded)
	}
	key := need{t, n.origin == hidden, (n.origin == caller || n.origin == hidden) && n.depth() < maxNodes/2 && (n.nesting(t) == 0 || private(t) && n.nesting(t) < 4)}
	list := r.filled[key]
	if list == nil {
		list = r.fillingsFor(key)
		r.filled[key] = list
	}
	return list
}

func (r *run) fillingsFor(n need) (list []filling) {
	t := n.iface
	if n.real {
		if !model.Standard(t.Pkg) || r.own(t) {
			for _, fn := range r.usableProducers(t) {
				list = append(list, filling{producer: fn})
			}
		}
		var typed []filling
		for _, impl := range r.implementersOf(t) {
			if n.hidden || r.obtainable(impl) {
				typed = append(typed, filling{typ: impl})
			}
		}
		if n.hidden {
			list = append(typed, list...)
		} else {
			list = append(list, typed...)
		}
	}
	// A stub of a large interface would not keep the promises between its methods.
	switch real := len(t.Fields) > 8 && !model.Standard(t.Pkg) || n.hidden && r.own(t); {
	case len(list) > 0 && private(t):
		return list
	case real:
		return append(list, filling{})
	}
	return append([]filling{{}}, list...)
}

// anything returns the fillings of an interface that has no methods.
func (s *search) anything(t *exec.Type, decoded bool) []filling {
	const inJSON = 5
	m, list := s.m, s.anys[t]
	if list == nil {
		str := m.Basic(reflect.String)
		for _, typ := range []*exec.Type{
			str, m.Basic(reflect.Float64), m.Basic(reflect.Bool), m.SliceOf(t), m.MapOf(str, t),
			m.Basic(reflect.Int), m.SliceOf(m.Basic(reflect.Uint8)), m.SliceOf(str), m.PointerTo(str), s.namedString(), m.PointerTo(s.record()), s.record(),
		} {
			list = append(list, filling{typ: typ})
		}
		s.anys[t] = list
	}
	if decoded {
		return list[:inJSON]
	}
	return list
}

// dynamic makes an interface value.
func (r *run) dynamic(n *node, t *exec.Type) exec.Value {
	if t == r.m.Error {
		return r.failure(n)
	}
	if t.Is("context", "Context") {
		return r.context(n)
	}
	if n.decoded && len(t.Fields) > 0 {
		return exec.Value{}
	}
	list := r.fillings(n, t)
	way := r.presence(n, 2*byType, n.depth() > maxNodes)
	if way.N == 0 {
		return way
	}
	f := list[int(way.N-1)%len(list)]
	if r.alien == n.key {
		f = filling{typ: r.m.Literal(exec.Structure{Kind: reflect.Struct})}
	} else if way.N >= byType {
		f = filling{typ: r.m.TypeByID(way.N - byType)}
	}
	n.count = len(list)
	var v exec.Value
	switch {
	case f.producer != nil:
		v = r.m.Box(f.producer.Sig.Out[0], r.produce(n, f.producer))
		if n.origin == caller {
			v = r.prepare(n, t, v)
		}
		if dynamic, p := r.m.Unbox(v); dynamic.Kind == reflect.Pointer && !p.Nil() {
			r.markUnset(n, dynamic.Elem, p)
		}
	case f.typ == nil:
		v = r.stub(n, t)
	case f.typ.Kind == reflect.Interface:
		v = r.stub(n, r.union(t, f.typ))
	default:
		n.form = formBoxed
		v = r.m.Box(f.typ, r.value(r.child(n, asPayload, f.typ.String(), 0), f.typ))
	}
	v.Sym = way.Sym
	return v
}

// TypeChoice implements solve.Input.
func (r *run) TypeChoice(v term.Var, id int32, has bool) (int64, bool) {
	n, want := r.vars[v], r.m.TypeByID(int64(id))
	if n.typ == nil || n.typ.Kind != reflect.Interface || n.count == 0 {
		return 0, false
	}
	if !has {
		if n.choice.n >= byType {
			return 1, true
		}
		return n.choice.n%int64(n.count) + 1, n.count > 1
	}
	if i := slices.Index(r.fillings(n, n.typ), filling{typ: want}); i >= 0 {
		return int64(i + 1), true
	}
	switch {
	case n.decoded || n.origin == outside || want.Kind == reflect.Invalid:
		return 0, false
	case want.Kind == reflect.Interface && private(want):
		if list := r.implementersOf(want); len(list) > 0 && r.m.Implements(list[0], n.typ) {
			return byType + int64(list[0].ID), true
		}
		return 0, false
	}
	return byType + int64(id), want.Kind == reflect.Interface || r.m.Implements(want, n.typ) && (n.origin == hidden || r.obtainable(want))
}
