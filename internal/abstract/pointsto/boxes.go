package pointsto

import (
	"go/types"

	"github.com/absvet/absvet/internal/ir"
)

// An interface value points to boxes. A box is an object that pairs a dynamic
// type with a value, and never changes.

type boxKey struct {
	typ     types.Type
	payload value
}

func (f *frame) box(in *ir.Instr) value {
	x := in.Args[0]
	if isTypeParam(f.typ(x)) {
		return unknown()
	}
	return f.boxOf(f.typ(x), f.get(x))
}

func (a *analysis) boxOf(t types.Type, payload value) value {
	key := boxKey{a.types.canon(t), payload}
	v, ok := a.boxes[key]
	if !ok {
		v = a.mem.add(object{boxed: key.typ, payload: payload})
		a.boxes[key] = v
	}
	return v
}

// eachBox calls f on the content of every box that x has or gains.
func (a *analysis) eachBox(x value, f func(content operand)) {
	a.each(x, func(l loc) {
		if o := a.mem.object(l); o.boxed != nil {
			f(operand{o.payload, o.boxed})
		}
	})
}

// unbox makes dst include x.(t).
func (a *analysis) unbox(dst node, x value, t types.Type) {
	if dst == 0 {
		return
	}
	t = a.types.canon(t)
	generic := a.types.generic(t)
	iface := types.IsInterface(t) && !isTypeParam(t)
	a.each(x, func(l loc) {
		switch o := a.mem.object(l); {
		case l == outside:
			a.solver.address(dst, outside)
		case o.boxed == nil:
		case iface:
			if generic || a.implements(o.boxed, t) {
				a.solver.address(dst, l)
			}
		case generic || a.types.generic(o.boxed):
			// The two types may be identical for some type arguments.
			a.flow(dst, a.convert(o.payload, o.boxed, t))
		case o.boxed == t:
			a.flow(dst, o.payload)
		}
	})
}

// implements reports whether a value of the dynamic type t may implement iface.
func (a *analysis) implements(t, iface types.Type) bool {
	key := [2]types.Type{t, iface}
	ok, known := a.implemented[key]
	if !known {
		ok = mayImplement(t, iface)
		a.implemented[key] = ok
	}
	return ok
}

func mayImplement(t, iface types.Type) bool {
	return types.Implements(t, iface.Underlying().(*types.Interface)) || Generic(t) || Generic(iface)
}
