package pointsto

import "go/types"

// In a whole program, reflection is one pool of values for each type. What is
// given to ValueOf or TypeOf enters it, with all that reflection can read from
// there, and Value.Interface may return any of it. That is how packages such
// as fmt and encoding/json come to call the methods of nested values.
// Value.Call and Value.Method may run any function or exported method of the pools.

func (f *frame) reflectOn(args, results []operand) {
	f.through(args, results)
	f.reflectBoxes(args[0].value)
}

func (f *frame) reflectBack(args, results []operand) {
	f.through(args, nil)
	if len(results) > 0 {
		f.unbox(results[0].node, value{node: f.closed.interfaces}, results[0].typ)
	}
}

// reflectCall calls every function in the pool.
func (f *frame) reflectCall(args, results []operand) {
	f.eachReflected(args, results, func(l loc, o *object) {
		if sig, ok := o.boxed.Underlying().(*types.Signature); ok {
			f.apply(f.reflectedSite(sig), operand{o.payload, o.boxed})
		}
	})
}

// reflectMethod calls the exported methods of every value in the pool.
func (f *frame) reflectMethod(args, results []operand) {
	empty := types.NewInterfaceType(nil, nil)
	f.eachReflected(args, results, func(l loc, o *object) {
		for sel := range types.NewMethodSet(o.boxed).Methods() {
			if m := sel.Obj().(*types.Func); m.Exported() {
				f.invoke(f.reflectedSite(m.Signature()), operand{addressOf(l), empty}, m)
			}
		}
	})
}

// eachReflected analyses a call of f, and for the first has visit called on each box of the pool.
func (f *frame) eachReflected(args, results []operand, visit func(loc, *object)) {
	first := !f.reached
	if f.through(args, results); first {
		f.each(value{node: f.closed.interfaces}, func(l loc) {
			if o := f.mem.object(l); o.boxed != nil {
				visit(l, o)
			}
		})
	}
}

// reflectedSite returns a call by f whose arguments come from the pools, and whose results go there.
func (f *frame) reflectedSite(sig *types.Signature) *site {
	s := new(site)
	for p := range sig.Params().Variables() {
		s.args = append(s.args, operand{value{node: f.pool(p.Type())}, p.Type()})
	}
	for r := range sig.Results().Variables() {
		s.results = append(s.results, operand{value{node: f.pool(r.Type())}, r.Type()})
	}
	f.callbacks = append(f.callbacks, s)
	return s
}

func (a *analysis) reflectBoxes(x value) {
	a.eachBox(x, func(content operand) { a.reflect(content.value, content.typ) })
}

// reflect adds v to the pool of type t.
func (a *analysis) reflect(v value, t types.Type) { a.flow(a.pool(t), v) }

// pool returns the node for the values of type t, or 0 if they hold no reference.
func (a *analysis) pool(t types.Type) node {
	t = a.types.canon(t)
	n, ok := a.closed.reflected[t]
	if !ok {
		if len(a.types.layout(t).pointers) > 0 {
			n = a.solver.newNode()
		}
		a.closed.reflected[t] = n
		a.reflectParts(value{node: n}, t)
	}
	return n
}

func (a *analysis) reflectParts(v value, t types.Type) {
	if types.IsInterface(t) {
		a.reflectBoxes(v)
		return
	}
	a.flow(a.closed.interfaces, a.boxOf(t, v))
	switch u := t.Underlying().(type) {
	case *types.Pointer:
		a.reflect(a.load(v, u.Elem()), u.Elem())
	case *types.Slice:
		a.reflectVariable(v, u.Elem())
	case *types.Array:
		a.reflectVariable(v, u.Elem())
	case *types.Map:
		parts := a.types.table(u).fields
		a.reflectVariable(a.shift(v, parts[mapKey]), u.Key())
		a.reflectVariable(a.shift(v, parts[mapElem]), u.Elem())
	case *types.Struct:
		for i := range u.NumFields() {
			// Value.Interface refuses what was read from an unexported field.
			if f := u.Field(i); f.Exported() || f.Embedded() {
				a.reflectVariable(a.field(v, t, int32(i)), f.Type())
			}
		}
	}
}

// reflectVariable adds the variable at p, and its address if that may have methods.
func (a *analysis) reflectVariable(p value, t types.Type) {
	if _, named := types.Unalias(t).(*types.Named); named && !types.IsInterface(t) {
		a.reflect(p, types.NewPointer(t))
	} else {
		a.reflect(a.load(p, t), t)
	}
}
