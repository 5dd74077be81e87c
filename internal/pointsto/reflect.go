package pointsto

import "go/types"

// In a whole program, reflection is one pool of values for each type. What is
// given to ValueOf or TypeOf enters it, with all that reflection can read from
// there, and Value.Interface may return any of it. That is how packages such
// as fmt and encoding/json come to call the methods of nested values.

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

func (a *analysis) reflectBoxes(x value) {
	a.eachBox(x, func(content operand) { a.reflect(content.value, content.typ) })
}

// reflect adds v to the pool of type t.
func (a *analysis) reflect(v value, t types.Type) {
	t = a.types.canon(t)
	n, ok := a.closed.reflected[t]
	if !ok {
		if len(a.types.layout(t).pointers) > 0 {
			n = a.solver.newNode()
		}
		a.closed.reflected[t] = n
		a.reflectParts(value{node: n}, t)
	}
	a.flow(n, v)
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
