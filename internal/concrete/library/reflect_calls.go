package library

import (
	"reflect"

	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/concrete/exec"
)

func (l *Library) addValueCalls() {
	l.valueMethods(map[string]func(reflection, reflected){
		"NumMethod": func(r reflection, v reflected) {
			r.must(v)
			r.Return(exec.Int(len(r.methodsOf(v.t))))
		},
		"Method": func(r reflection, v reflected) {
			if r.must(v); uint64(r.Args[1].N) >= uint64(len(r.methodsOf(v.t))) {
				r.PanicText("reflect: Method index out of range")
			}
			r.giveMethod(v, int(r.Args[1].N))
		},
		"MethodByName": func(r reflection, v reflected) {
			r.must(v)
			if i := r.methodNamed(v.t, r.Args[1]); i >= 0 {
				r.giveMethod(v, i)
			}
		},
		"Call":      func(r reflection, v reflected) { r.call(v, v.t != nil && v.t.Variadic) },
		"CallSlice": func(r reflection, v reflected) { r.call(v, false) },
	})
	l.reflectFuncs(map[string]func(reflection){"MakeFunc": func(r reflection) {
		t := r.typeArg(0)
		if t.Kind != reflect.Func {
			r.PanicText("reflect: call of MakeFunc with non-Func type")
		}
		r.giveValue(r.plain(t, r.closure("reflect.makeFuncStub", t.Under, reflection.callMade, r.Args[1])))
	}})
}

func (r reflection) giveMethod(v reflected, i int) {
	if v.t.Kind == reflect.Interface && r.Test(v.isNil(), 0) {
		r.PanicText("reflect: Method on nil interface value")
	}
	f := r.methodsOf(v.t)[i]
	invoke := func(r reflection) { r.Return(r.Invoke(r.Get(r.Bound), r.Get(r.Bound.At(1)).Text(), r.Args...)...) }
	r.giveValue(v.derived(f.Type, r.closure("reflect.methodValueCall", f.Type, invoke, r.Box(v.t, v.load()), r.String(code.MethodID(f.Member)))))
}

// call calls v. With gather, the arguments for its last parameter are put in a slice.
func (r reflection) call(v reflected, gather bool) {
	if r.mustBeExported(v, reflect.Func); r.Test(v.isNil(), 0) {
		r.PanicText("reflect.Value.Call: call of nil function")
	}
	args, fixed := r.Elements(r.Args[1], r.valueType()), len(v.t.In)
	if gather {
		fixed--
	}
	if len(args) < fixed {
		r.PanicText("reflect: Call with too few input arguments")
	} else if len(args) > fixed && !gather {
		r.PanicText("reflect: Call with too many input arguments")
	}
	for i, cells := range args {
		x, t := r.open(r.Machine, cells), v.t.In[min(i, fixed)]
		if i >= fixed {
			t = t.Elem
		}
		if x.t == nil {
			r.PanicText("reflect: Call using zero Value argument")
		} else if !assignable(r.Machine, x.t, t) {
			r.PanicText("reflect: Call using " + typeString(x.t) + " as type " + typeString(t))
		}
		args[i] = r.assigned(x, t, r.Func.Name)
	}
	if gather {
		args = append(args[:fixed:fixed], r.NewSlice(v.t.In[fixed].Elem, args[fixed:]...))
	}
	r.Return(r.sealAll(v.t.Out, r.CallValue(v.load(), args...)))
}

// sealAll returns a []reflect.Value.
func (r reflection) sealAll(types []*exec.Type, values []exec.Value) exec.Value {
	if len(types) == 0 {
		return exec.Value{}
	}
	sealed := make([]exec.Value, len(types))
	for i, t := range types {
		sealed[i] = r.seal(r.plain(t, values[i]))
	}
	return r.NewSlice(r.valueType(), sealed...)
}

// callMade is the function that MakeFunc returns.
func (r reflection) callMade() {
	sig := r.Func.Sig
	results := r.Elements(r.CallValue(r.Get(r.Bound), r.sealAll(sig.In, r.Args))[0], r.valueType())
	if len(results) != len(sig.Out) {
		r.PanicText("reflect: wrong return count from function created by MakeFunc")
	}
	for i, cells := range results {
		results[i] = r.assigned(r.open(r.Machine, cells), sig.Out[i], "reflect.MakeFunc")
	}
	r.Return(results...)
}
