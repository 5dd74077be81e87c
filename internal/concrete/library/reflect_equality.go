package library

import (
	"iter"
	"reflect"

	"github.com/absvet/absvet/internal/concrete/exec"
)

func (l *Library) addComparisons() {
	l.valueMethods(map[string]func(reflection, reflected){
		"IsZero": func(r reflection, v reflected) {
			r.must(v)
			r.Return(isZero(r.Machine, v.t, v.load()))
		},
		"Comparable": func(r reflection, v reflected) { r.giveBool(v.t == nil || canCompare(r.Machine, v.t, v.load())) },
		"Equal": func(r reflection, v reflected) {
			boxed := func(v reflected) exec.Value {
				if v.t == nil {
					return exec.Value{}
				}
				return r.Box(v.t, v.load())
			}
			r.Return(r.Equal(anyType(r.Machine), boxed(v), boxed(r.valueArg(1))))
		},
	})
	l.natives["reflect.DeepEqual"] = func(c *exec.Call) {
		d := deepComparison{c.Machine, map[comparedPair]bool{}}
		c.Return(exec.Bool(d.equal(c.Func.Sig.In[0], c.Args[0], c.Args[1])))
	}
}

// components yields the first cell and the type of each field or element of a struct or an array.
func components(m *exec.Machine, t *exec.Type, blanks bool) iter.Seq2[int32, *exec.Type] {
	return func(yield func(int32, *exec.Type) bool) {
		defer m.Descend()()
		for i, f := range t.Fields {
			if m.Spend(1); (blanks || f.Name != "_") && !yield(t.Offset(i), f.Type) {
				return
			}
		}
		for i := range t.Len {
			if m.Spend(1); !yield(int32(i)*t.Elem.Size(), t.Elem) {
				return
			}
		}
	}
}

func hasComponents(t *exec.Type) bool { return t.Kind == reflect.Struct || t.Kind == reflect.Array }

func isZero(m *exec.Machine, t *exec.Type, v exec.Value) exec.Value {
	if !hasComponents(t) {
		return m.Equal(t, v, exec.Value{})
	}
	for cell, part := range components(m, t, false) {
		if zero := isZero(m, part, m.Part(v, cell, part)); zero.N == 0 {
			return zero
		}
	}
	return exec.Bool(true)
}

// canCompare reports whether v == v does not panic.
func canCompare(m *exec.Machine, t *exec.Type, v exec.Value) bool {
	if t.Kind == reflect.Interface {
		if t, v = m.Unbox(v); t == nil {
			return true
		}
	}
	if hasComponents(t) {
		for cell, part := range components(m, t, true) {
			if !canCompare(m, part, m.Part(v, cell, part)) {
				return false
			}
		}
	}
	return t.Comparable()
}

// A deepComparison is one call of reflect.DeepEqual.
type deepComparison struct {
	*exec.Machine
	begun map[comparedPair]bool // taken to be equal, so that cycles end
}

type comparedPair struct {
	t    *exec.Type
	x, y exec.Value
}

func (d deepComparison) equal(t *exec.Type, x, y exec.Value) bool {
	d.Spend(2)
	switch {
	case t.Kind == reflect.Invalid:
		d.Stop(exec.Unsupported, "a type of "+t.Pkg)
	case hasComponents(t):
		for cell, part := range components(d.Machine, t, true) {
			if !d.equal(part, d.Part(x, cell, part), d.Part(y, cell, part)) {
				return false
			}
		}
		return true
	case !t.Nilable() || t.Kind == reflect.Chan || t.Kind == reflect.UnsafePointer || x.Nil() || y.Nil():
		return d.Test(d.Equal(t, x, y), 0)
	case t.Kind == reflect.Func:
		return false
	case t.Kind == reflect.Interface:
		dynamic, a := d.Unbox(x)
		_, b := d.Unbox(y)
		return x.N == y.N && d.equal(dynamic, a, b)
	}
	pair := comparedPair{t, x, y}
	if x.At(0) == y.At(0) && x.Len() == y.Len() || d.begun[pair] {
		return true
	}
	d.begun[pair] = true
	defer d.Descend()()
	return d.equalContents(t, x, y)
}

// equalContents compares what two pointers, slices or maps refer to.
func (d deepComparison) equalContents(t *exec.Type, x, y exec.Value) bool {
	switch t.Kind {
	case reflect.Pointer:
		return d.equal(t.Elem, d.Part(x, 0, t.Elem), d.Part(y, 0, t.Elem))
	case reflect.Slice:
		same := d.equal(d.Basic(reflect.Int), x.Length(), y.Length())
		for i := 0; same && i < x.Len(); i++ {
			cell := int32(i) * t.Elem.Size()
			same = d.equal(t.Elem, d.Part(x, cell, t.Elem), d.Part(y, cell, t.Elem))
		}
		return same
	}
	if d.MapLen(x).N != d.MapLen(y).N {
		return false
	}
	for key, a := range d.Entries(x) {
		if b, ok := d.Lookup(y, key); !ok || !d.equal(t.Elem, a, b) {
			return false
		}
	}
	return true
}
