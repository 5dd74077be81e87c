package typeflow

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// addCall indexes what a call does with its arguments.
func (x *index) addCall(p point) {
	in, args := p.in, p.in.Args
	if op := containerOpOf(in); op.known {
		x.addContainerCall(p, op)
		return
	}
	switch name := calleeName(in); {
	case name == "context.WithValue":
		if to, ok := contextPlace(p.fn, args[1]); ok {
			x.record(to, &write{point: p, value: args[2]}, true)
		}
	case name == "container/heap.Push":
		if push := x.methodOf(p.fn, args[0], "Push"); push != nil {
			x.callers[push] = append(x.callers[push], call{point: p, args: []ir.Reg{unboxed(p.fn, args[0]), args[1]}})
		}
	case decodes(in):
		x.addDecoding(p, unboxed(p.fn, args[len(args)-1]))
	default:
		x.addTargets(p)
	}
}

func (x *index) addContainerCall(p point, op containerOp) {
	args := p.in.Args
	if op.value != 0 {
		x.put(p, args[0], op.selector(p.fn, p.in), args[op.value], stored)
		if op.key != 0 {
			x.put(p, args[0], selector{kind: keys}, args[op.key], stored)
		}
	}
	if p.in.Callee.Name == "(*sync.Map).Range" {
		if f := funcOf(p.fn, args[1]); f != nil {
			x.callers[f] = append(x.callers[f], call{point: p, args: []ir.Reg{args[0], args[0]}, sels: []selector{{kind: keys}, {kind: every}}})
		}
	}
}

// addTargets passes the arguments of a call to the functions that it may run.
func (x *index) addTargets(p point) {
	in := p.in
	if !slices.ContainsFunc(in.Args, p.carries) {
		return
	}
	c := call{point: p, args: arguments(in), dynamic: in.Callee == nil}
	targets, complete := x.pts.Callees(p.fn, in)
	for _, callee := range targets {
		if len(callee.Blocks) == 0 {
			complete = false
			continue
		}
		x.callers[callee] = append(x.callers[callee], c)
		for i, param := range callee.Params {
			x.alias(p, c.args[i], place{fn: callee, reg: param}, true)
		}
	}
	if complete {
		return
	}
	for _, arg := range c.args {
		if arg = unboxed(p.fn, arg); p.fn.Regs[arg].Shape.Class != ir.Interface && p.carries(arg) {
			x.record(x.placeOf(p.fn, arg), &write{point: p, how: lost}, false)
		}
	}
	for _, d := range x.imported.of(in).Stores {
		w := &write{point: p, value: c.args[d.Param]}
		for _, t := range d.Tags {
			if t.Constant != "" {
				w.tags = append(w.tags, tag{field: t.Field, constant: t.Constant})
			} else {
				w.tags = append(w.tags, tag{field: t.Field, reg: c.args[t.Param]})
			}
		}
		x.record(place{name: d.Place}, w, true)
	}
}

// arguments returns the registers that a call passes to its callee's parameters.
func arguments(in *ir.Instr) []ir.Reg {
	if in.Callee == nil && in.Method == nil {
		return in.Args[1:]
	}
	return in.Args
}

// addDecoding notes that JSON is decoded into the variable at target, and into the structs that it leads to.
func (x *index) addDecoding(p point, target ir.Reg) {
	w := &write{point: p, how: decoded}
	if p.fn.Regs[target].Shape.Class == ir.Pointer && p.carries(target) {
		x.record(x.placeOf(p.fn, target), w, false)
	}
	var seen []types.Type
	var walk func(types.Type)
	walk = func(t types.Type) {
		if slices.Contains(seen, t) || hasMethod(t, "UnmarshalJSON") {
			return
		}
		seen = append(seen, t)
		switch u := t.Underlying().(type) {
		case interface{ Elem() types.Type }:
			walk(u.Elem())
		case *types.Struct:
			for f := range u.Fields() {
				if f.Exported() && carries(f.Type()) {
					x.record(place{name: qualify(t, f)}, w, false)
				} else if f.Exported() || f.Embedded() {
					walk(f.Type())
				}
			}
		}
	}
	walk(p.fn.Regs[target].Type)
}

func hasMethod(t types.Type, name string) bool {
	obj, _, _ := types.LookupFieldOrMethod(t, true, nil, name)
	return obj != nil
}

// funcOf returns the function with a body that r plainly is, or nil.
func funcOf(fn *ir.Func, r ir.Reg) *ir.Func {
	f := fn.Regs[r].Func
	if def := fn.Regs[r].Def; def != nil && def.Op == ir.OpClosure {
		f = def.Callee
	}
	if f == nil || len(f.Blocks) == 0 {
		return nil
	}
	return f
}

// methodOf returns the declared method of the value that r plainly boxes, or nil.
func (x *index) methodOf(fn *ir.Func, r ir.Reg, name string) *ir.Func {
	obj, _, _ := types.LookupFieldOrMethod(fn.Regs[unboxed(fn, r)].Type, false, nil, name)
	method, ok := obj.(*types.Func)
	if !ok {
		return nil
	}
	if i := slices.IndexFunc(x.prog.Funcs, func(f *ir.Func) bool { return f.Object == method.Origin() && len(f.Blocks) > 0 }); i >= 0 {
		return x.prog.Funcs[i]
	}
	return nil
}
