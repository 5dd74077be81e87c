package witness

import (
	"reflect"
	"slices"

	"github.com/absvet/absvet/internal/concrete/exec"
)

// setups is the number of calls that an object may get before it is used.
const setups = 3

// ways returns the producers that may make the struct t at n. A nil among them stands for a literal.
func (r *run) ways(n *node, t *exec.Type) []*exec.Func {
	_, message := r.message(t)
	if message || n.decoded || n.origin == outside || n.origin == guessed || n.depth() > maxNodes {
		return []*exec.Func{nil}
	}
	ways := r.usableProducers(t)
	switch {
	case n.origin == hidden && r.own(t), t.Kind == reflect.Struct && !sealed(t):
		return append([]*exec.Func{nil}, ways...)
	case len(ways) == 0 || r.own(t) && r.zeroUsable(t) && slices.ContainsFunc(t.Fields, exec.Field.Exported):
		return append(ways, nil)
	}
	return ways
}

// usableProducers returns the producers of t that may succeed, the best first.
func (s *search) usableProducers(t *exec.Type) []*exec.Func {
	list, ok := s.preferred[t]
	if ok {
		return list
	}
	list = slices.DeleteFunc(slices.Clone(s.producers(t)), func(fn *exec.Func) bool {
		usable, tried := s.usable[fn]
		return tried && !usable
	})
	slices.SortStableFunc(list, func(a, b *exec.Func) int { return s.struck[a.Name]/strikes - s.struck[b.Name]/strikes })
	s.preferred[t] = slices.Clip(list)
	return s.preferred[t]
}

func (s *search) setUsable(fn *exec.Func, usable bool) {
	s.usable[fn] = usable
	s.reconsider()
}

// reconsider forgets the choices that rest on which constructors are usable, and on their strikes.
func (s *search) reconsider() {
	clear(s.preferred)
	clear(s.filled)
}

// object makes a struct, or a pointer to a type that may have constructors.
func (r *run) object(n *node, t *exec.Type) exec.Value {
	base := t
	if t.Kind == reflect.Pointer {
		base = t.Elem
	}
	ways := r.ways(n, base)
	var way exec.Value
	if t == base {
		way.N = int64(r.option(n, 0, len(ways)-1)) + 1
	} else if way = r.presence(n, len(ways), n.ends(t)); way.N == 0 {
		return way
	}
	var p exec.Value
	switch fn := ways[way.N-1]; {
	case fn != nil:
		p = r.addressOf(base, fn, r.produce(n, fn))
	case base.Kind == reflect.Struct:
		p = r.structure(n, base)
	default:
		p, n.form = r.m.New(base), formPointer
		r.m.Store(p, base, r.value(r.child(n, asElement, "", 0), base))
	}
	if n.origin == caller && (r.own(base) || n.form == formProduced) {
		p = r.prepare(n, r.m.PointerTo(base), p)
	}
	if n.origin != hidden || n.form == formProduced || !r.own(base) {
		r.markUnset(n, base, p)
	}
	if t == base {
		return r.m.Load(p, t)
	}
	p.Sym = way.Sym
	return p
}

func (r *run) structure(n *node, t *exec.Type) exec.Value {
	_, message := r.message(t)
	switch {
	case message:
		n.origin = outside
	case n.decoded || n.origin == hidden && r.own(t):
	case n.origin == caller && r.own(t) && !r.zeroUsable(t):
		n.origin = hidden
	case n.origin != caller && sealed(t):
		r.madeUp = true
	}
	p := r.literal(n, t)
	if !message && (n.origin == outside || n.origin == guessed) {
		r.owners[p.Obj] = n
	}
	return p
}

// produce returns the first result of a constructor. A run ends if that fails.
func (r *run) produce(n *node, fn *exec.Func) exec.Value {
	n.form = formProduced
	call := r.child(n, asCall, fn.Name, 0)
	call.local = hash(fn.Name)
	if !fn.Own && n.origin == hidden {
		call.origin = caller // as the package would call it
	}
	var results []exec.Value
	r.producing++
	panicked := r.m.Try(func() { results = r.call(call, fn) }) != nil
	r.producing--
	if panicked || !r.succeeded(fn, results) {
		if _, tried := r.usable[fn]; !tried && !slices.ContainsFunc(r.all(), func(k *node) bool { return k.unusual() && k.within(call) }) {
			r.unlearned = fn
		}
		r.m.Stop(exec.Unsupported, rejected)
	}
	return results[0]
}

func (r *run) succeeded(fn *exec.Func, results []exec.Value) bool {
	last := len(results) - 1
	return !r.failed(fn.Sig, results) && (fn.Sig.Out[0].Kind == reflect.Slice || !fn.Sig.Out[0].Nilable() || !results[0].Nil()) &&
		(last == 0 || fn.Sig.Out[last].Kind != reflect.Bool || results[last].N != 0)
}

func (n *node) within(ancestor *node) bool {
	for ; n != nil; n = n.parent {
		if n == ancestor {
			return true
		}
	}
	return false
}

// addressOf returns the address of the t that fn has returned, by value, by pointer or in an interface.
func (r *run) addressOf(t *exec.Type, fn *exec.Func, v exec.Value) exec.Value {
	result := fn.Sig.Out[0]
	if result.Kind == reflect.Interface {
		if result, v = r.m.Unbox(v); pointee(result) != t || result != t && v.Nil() {
			if _, tried := r.usable[fn]; !tried {
				r.setUsable(fn, false)
			}
			r.m.Stop(exec.Unsupported, rejected)
		}
	}
	if result != t {
		return v
	}
	p := r.m.New(t)
	r.m.Store(p, t, v)
	return p
}

// prepare makes the calls and assignments that the input asks for on the object v of type t.
// It returns that object, or the one that a method has derived from it.
func (r *run) prepare(n *node, t *exec.Type, v exec.Value) exec.Value {
	if n.depth() > 6 {
		return v
	}
	moves := r.movesOn(t)
	for slot := 0; slot < setups && len(moves) > 0; slot++ {
		setup := r.child(n, asSetup, "", slot)
		k := r.option(setup, 0, len(moves))
		if setup.typ = t; k == 0 {
			continue
		}
		move := moves[k-1]
		if move.method == nil {
			field := r.child(setup, asField, move.name, move.field)
			r.m.Store(v.At(t.Elem.Offset(move.field)), t.Elem.Fields[move.field].Type, r.value(field, t.Elem.Fields[move.field].Type))
			continue
		}
		var results []exec.Value
		if call := r.child(setup, asCall, move.name, 0); r.m.Top() == nil {
			results = r.call(call, move.method, v)
		} else if r.m.Try(func() { results = r.call(call, move.method, v) }) != nil {
			r.m.Stop(exec.Unsupported, rejected) // the frames around it are not its callers
		}
		if len(results) == 1 && move.method.Sig.Out[0] == t && n.typ == t && !results[0].Nil() && results[0].Obj != v.Obj {
			v, setup.derives = results[0], true
		}
	}
	return v
}

// learn looks for arguments that a constructor accepts, and makes them its usual ones.
func (s *search) learn(fn *exec.Func) {
	s.setUsable(fn, false)
	x := s.newExploration(newEntry(fn))
	x.entry.weight = 8
	x.until = func(r *run) bool {
		if r.end.Why != exec.Returned || !r.succeeded(fn, r.results) {
			return false
		}
		if slices.ContainsFunc(r.all(), func(n *node) bool { return n.unusual() && (n.key != n.local || n.role == asSetup) }) {
			return false // that is not the constructor's to remember
		}
		for _, n := range r.all() {
			if n.unusual() {
				s.learned[n.local] = n.choice
			}
		}
		s.setUsable(fn, true)
		return true
	}
	x.explore()
}

// function makes a function: one that the type's package provides, such as an option, or a stub.
func (r *run) function(n *node, t *exec.Type) exec.Value {
	var ways []*exec.Func
	if t.Name != "" && n.origin != outside && n.origin != guessed && n.depth() < maxNodes/2 && n.nesting(t) == 0 {
		ways = r.usableProducers(t)
	}
	if len(ways) == 0 || len(t.In) != 1 || t.In[0].Kind != reflect.Pointer {
		ways = append([]*exec.Func{nil}, ways...)
	}
	way := r.presence(n, len(ways), n.decoded)
	if way.N == 0 {
		return way
	}
	var v exec.Value
	if fn := ways[way.N-1]; fn == nil {
		v = r.stubFunc(n, t)
	} else if v = r.produce(n, fn); fn.Sig.Out[0] != t {
		v = r.m.Get(r.addressOf(t, fn, v))
	}
	v.Sym = way.Sym
	return v
}
