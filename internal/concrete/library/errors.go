package library

import (
	"reflect"

	"github.com/absvet/absvet/internal/concrete/exec"
)

func (l *Library) addErrors() {
	l.define("errors.", map[string]exec.Native{"Is": errorIs, "As": errorAs})
}

// searchErrors reports whether match holds for err or for an error that it wraps.
func searchErrors(m *exec.Machine, err exec.Value, match func(err exec.Value) bool) bool {
	for !m.Test(m.Equal(m.Error, err, exec.Value{}), 0) {
		if m.Spend(5); match(err) {
			return true
		}
		t, recv := m.Unbox(err)
		if unwrap := methodOf(m, t, "Unwrap", nil, m.Error); unwrap != nil {
			err = m.Call(unwrap, recv)[0]
			continue
		}
		if unwrap := methodOf(m, t, "Unwrap", nil, m.SliceOf(m.Error)); unwrap != nil {
			return searchEach(m, m.Call(unwrap, recv)[0], match)
		}
		break
	}
	return false
}

func searchEach(m *exec.Machine, errs exec.Value, match func(err exec.Value) bool) bool {
	leave, found := m.Descend(), false
	for i := 0; i < errs.Len() && !found; i++ {
		m.Spend(1)
		found = searchErrors(m, m.Get(errs.At(int32(i))), match)
	}
	leave()
	return found
}

// claims asks the method Is or As of err, if it has one.
func claims(m *exec.Machine, err exec.Value, method string, param *exec.Type, target exec.Value) bool {
	t, recv := m.Unbox(err)
	fn := methodOf(m, t, method, []*exec.Type{param}, m.Basic(reflect.Bool))
	return fn != nil && m.Test(m.Call(fn, recv, target)[0], 0)
}

func errorIs(c *exec.Call) {
	m, err, target := c.Machine, c.Args[0], c.Args[1]
	t, _ := m.Unbox(target)
	if t == nil {
		c.Return(m.Equal(m.Error, err, target))
		return
	}
	c.Return(exec.Bool(searchErrors(m, err, func(err exec.Value) bool {
		return t.Comparable() && m.Test(m.Equal(m.Error, err, target), 0) || claims(m, err, "Is", m.Error, target)
	})))
}

func errorAs(c *exec.Call) {
	m, err, target := c.Machine, c.Args[0], c.Args[1]
	t, p := m.Unbox(target)
	switch {
	case m.Test(m.Equal(m.Error, err, exec.Value{}), 0):
		return
	case t == nil:
		m.PanicText("errors: target cannot be nil")
	case t.Kind != reflect.Pointer || p.Nil():
		m.PanicText("errors: target must be a non-nil pointer")
	case t.Elem.Kind == reflect.Invalid:
		m.Stop(exec.Unsupported, "a type of "+t.Elem.Pkg)
	case t.Elem.Kind != reflect.Interface && !m.Implements(t.Elem, m.Error):
		m.PanicText("errors: *target must be interface or implement error")
	}
	c.Return(exec.Bool(searchErrors(m, err, func(err exec.Value) bool {
		dynamic, inner := m.Unbox(err)
		if !assignable(m, dynamic, t.Elem) {
			return claims(m, err, "As", c.Func.Sig.In[1], target)
		}
		m.Store(p, t.Elem, m.Convert(dynamic, t.Elem, inner))
		return true
	})))
}
