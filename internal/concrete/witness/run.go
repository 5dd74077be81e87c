package witness

import (
	"math/rand/v2"
	"reflect"
	"slices"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
)

// limits bound one run.
var limits = exec.Limits{Steps: 60_000, Cells: 200_000, Depth: 100}

// rejected is the detail of a run that ended because its input could not be made.
const rejected = "an input that a constructor rejects"

// A run makes the input of one execution, and is its world. The next run overwrites it.
type run struct {
	*search
	entry *entry
	input input
	end   exec.End

	nodes        []*node
	used         int
	root, world  *node
	vars         []*node // by term.Var
	lazies       []lazy
	owners       map[*exec.Object]*node // of the objects that the world has handed out
	args         []exec.Value
	results      []exec.Value
	values       []exec.Value // see room
	started      bool         // the entry itself has been called
	prelude      int          // the decisions before that
	preludeSteps int64
	unlearned    *exec.Func // a constructor that rejected its usual arguments
	madeUp       bool       // an object of another package is a zero value that no constructor would return
	marking      bool       // see markUnset
	trusting     bool       // a stand-in has ignored something that it could have filled in or called
	opened       *node      // the latest file
	guessedLate  bool       // the entry has used a result that stands in for unknown code
	producing    int        // constructors that are running
	zeroPad      bool
	alien        uint64 // the key of the interface value that gets a type which no code knows
}

// execute runs an entry on an input.
func (s *search) execute(e *entry, in input) *run {
	r := &s.run
	r.entry, r.input = e, in
	r.end = s.m.Run(limits, r.start)
	s.ends[ending{r.end.Why, r.end.Detail}]++
	return r
}

func (r *run) start() {
	m, fn := r.m, r.entry.fn
	m.Initialise(r.unit.Path)
	m.Trace.Reset()
	r.used, r.vars, r.lazies, r.args, r.results = 0, r.vars[:0], append(r.lazies[:0], lazy{}), nil, nil
	r.started, r.prelude, r.preludeSteps, r.unlearned, r.madeUp, r.trusting, r.opened = false, 0, 0, nil, false, false, nil
	r.guessedLate, r.producing, r.values = false, 0, r.values[:0]
	if clear(r.owners); r.owners == nil {
		r.owners = map[*exec.Object]*node{}
	}
	r.root, r.world = r.newNode(), r.newNode()
	*r.root = node{key: hash(fn.Name), local: hash(fn.Name), kids: r.root.kids[:0], role: asCall, fn: fn}
	*r.world = node{kids: r.world.kids[:0], role: asWorld, origin: outside}
	if r.entry.inner {
		r.root.origin = hidden
	}
	r.setArguments()
	for slot := range min(len(r.entry.setters), 2) {
		n := r.child(r.world, asSetup, "", slot)
		if k := r.option(n, 0, len(r.entry.setters)); k > 0 {
			n.origin = caller
			r.call(n, r.entry.setters[k-1])
		}
	}
	r.args = r.arguments(r.root, fn, fn.Sig, nil)
	r.started, r.prelude, r.preludeSteps = true, len(m.Trace.Path), m.Spent()
	r.results = m.Call(fn, r.args...)
	if r.entry.src != nil {
		r.sequel(r.root, fn.Sig, r.results, 3)
	}
	m.Settle()
}

// arguments makes those of a call that has the given ones first. Fn is nil for a function value.
func (r *run) arguments(n *node, fn *exec.Func, sig *exec.Type, given []exec.Value) []exec.Value {
	args := append(r.room(len(sig.In)+1), given...)
	if fn != nil && fn.Recv != nil && given == nil {
		args = append(args, r.value(r.child(n, asReceiver, "", 0), fn.Recv))
	}
	for i, t := range sig.In {
		if i == 0 && given != nil && fn.Recv == nil {
			continue
		}
		arg := r.child(n, asArgument, "", i)
		arg.variadic = sig.Variadic && i == len(sig.In)-1
		args = append(args, r.value(arg, t))
	}
	return args
}

// room returns an empty list for n values, which lasts until the next run.
func (r *run) room(n int) []exec.Value {
	if n > cap(r.values)-len(r.values) {
		r.values = make([]exec.Value, 0, 2*cap(r.values)+n)
	}
	from := len(r.values)
	r.values = r.values[:from+n]
	return r.values[from : from : from+n]
}

// call calls fn on arguments that it makes, and then lets the goroutines run that this has started.
func (r *run) call(n *node, fn *exec.Func, receiver ...exec.Value) []exec.Value {
	n.fn = fn
	results := r.m.Call(fn, r.arguments(n, fn, fn.Sig, receiver)...)
	r.m.Settle()
	return results
}

// failed reports whether results end in an error that is not nil.
func (r *run) failed(sig *exec.Type, results []exec.Value) bool {
	last := len(sig.Out) - 1
	return last >= 0 && sig.Out[last] == r.m.Error && !results[last].Nil()
}

// sequel goes on with the first result of a call: a handler is called, and an object may get a call of a method.
func (r *run) sequel(call *node, sig *exec.Type, results []exec.Value, depth int) {
	if depth == 0 || len(results) == 0 || !sig.Out[0].Nilable() || results[0].Nil() || r.failed(sig, results) {
		return
	}
	t, v := sig.Out[0], results[0]
	switch t.Kind {
	case reflect.Func:
		n := r.child(call, asSequel, "", 0)
		if n.typ = t; r.m.FuncOfValue(v).Own && r.option(n, 1, 1) == 1 {
			r.sequel(n, t, r.m.CallValue(v, r.arguments(n, nil, t, nil)...), depth-1)
		}
	case reflect.Pointer:
		if !r.own(t.Elem) || r.entry.inner || call.fn != nil && t == call.fn.Recv {
			return
		}
		n, moves := r.child(call, asSequel, "", 0), r.movesOn(t)
		r.markUnset(n, t.Elem, v)
		if k := r.option(n, 0, len(moves)); k > 0 && moves[k-1].method != nil && moves[k-1].method.Recv != nil {
			n.name = moves[k-1].name
			r.sequel(n, moves[k-1].method.Sig, r.call(n, moves[k-1].method, v), depth-1)
		}
	case reflect.Interface:
		dynamic, inner := r.m.Unbox(v)
		if t == r.m.Error || len(t.Fields) == 0 || pointee(dynamic).Pkg != r.unit.Path {
			return
		}
		n := r.child(call, asSequel, "", 0)
		if dynamic.Kind == reflect.Pointer && !inner.Nil() {
			r.markUnset(n, dynamic.Elem, inner)
		}
		if k := r.option(n, int(term.Truth(len(t.Fields) == 1)), len(t.Fields)); k > 0 && t.Fields[k-1].Exported() {
			if fn := r.m.Method(dynamic, t.Fields[k-1].Name); fn != nil {
				n.name = t.Fields[k-1].Name
				r.sequel(n, fn.Sig, r.call(n, fn, inner), depth-1)
			}
		}
	}
}

// trimmed returns the input without the choices that the run did not read.
func (r *run) trimmed() input {
	in := make(input, 0, len(r.input))
	for _, n := range r.all() {
		if n.unusual() {
			in = append(in, setting{n.key, n.choice})
		}
	}
	return in
}

// pointee returns what an unnamed pointer type points to, and any other type itself.
func pointee(t *exec.Type) *exec.Type {
	if t.Kind == reflect.Pointer && t.Name == "" {
		return t.Elem
	}
	return t
}

// Text implements solve.Input.
func (r *run) Text(v term.Var) (string, byte) {
	n := r.vars[v]
	if n.typ != nil && n.typ.Kind == reflect.String {
		return n.choice.text, 'a'
	}
	if r.zeroPad || slices.ContainsFunc([]byte(n.choice.text), func(c byte) bool { return c < '\t' || c > '~' }) {
		return n.choice.text, 0
	}
	return n.choice.text, 'a'
}

// Free implements solve.Input. It spares the runs that could only show a misuse, or a state that never arises.
func (r *run) Free(v term.Var) bool {
	switch n := r.vars[v]; {
	case n.origin == guessed:
		return false
	case n.domain.Text || n.origin == outside:
		return true
	case n.origin == hidden:
		return n.role == asField && n.typ.Nilable() && r.optional[n.field()]
	case n.typ != nil && n.typ.Nilable() && n.typ.Kind != reflect.Slice:
		return r.mayBeNil(n) || n.typ.Kind == reflect.Interface && r.entry.tested[n.key]
	}
	return true
}

// field returns the field that n is, as "T.f".
func (n *node) field() string { return pointee(n.parent.typ).Name + "." + n.name }

func newRand(name string) *rand.Rand { return rand.New(rand.NewPCG(hash(name), 0)) }
