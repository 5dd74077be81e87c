package machine

import (
	"go/types"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
)

// An exposure finds the fields that something other than a store to them may
// write, and that therefore have no invariant.
type exposure struct {
	*FieldFacts
	prog      *ir.Program
	seen      map[types.Type]bool
	instances bool // the type arguments of all instances are exposed
}

// scan finds the fields whose address fn hands on, and those that it shows to code outside the type rules.
func (x *exposure) scan(fn *ir.Func) {
	escape := func(regs []ir.Reg) {
		for _, r := range regs {
			if def := fn.Regs[r].Def; def != nil && def.Op == ir.OpFieldAddr && !def.Field.Exported() {
				x.fact(effects.Field(def.Field, int(def.FieldNum), ir.Opaque)).escapes = true
			}
		}
	}
	for _, b := range fn.Blocks {
		for _, in := range b.Instrs {
			switch in.Op {
			case ir.OpLoad, ir.OpCheck:
			case ir.OpStore:
				escape(in.Args[1:])
			default:
				escape(in.Args)
			}
			if x.untyped(fn, in) {
				for _, r := range slices.Concat(in.Dsts, in.Args) {
					if r != ir.NoReg {
						x.expose(fn.Regs[r].Type)
					}
				}
			}
		}
		for _, e := range b.Succs {
			escape(e.Args)
		}
	}
}

// untyped reports whether in converts to or from unsafe.Pointer, or calls assembly.
func (x *exposure) untyped(fn *ir.Func, in *ir.Instr) bool {
	if in.Op == ir.OpConvert {
		return ir.MayBeUnsafe(fn.Regs[in.Args[0]].Type) || ir.MayBeUnsafe(fn.Regs[in.Dst()].Type)
	}
	callee := in.Callee
	return in.Op == ir.OpCall && callee != nil && len(callee.Blocks) == 0 && callee.Object != nil && callee.Object.Pkg() == x.pkg
}

// expose gives up on the fields within a t, and within all that it leads to.
func (x *exposure) expose(t types.Type) {
	ir.WalkType(t, x.seen, func(t types.Type) bool {
		switch t := t.(type) {
		case *types.Struct:
			for i := range t.NumFields() {
				if field := t.Field(i); field.Pkg() == x.pkg {
					x.fact(effects.Field(field, i, ir.Opaque)).escapes = true
				}
			}
		case *types.TypeParam:
			if t.Obj().Pkg() == x.pkg && !x.instances {
				x.instances = true
				x.exposeInstances(func(types.Object) bool { return true })
			}
			for _, term := range ir.Terms(t) {
				x.expose(term)
			}
		case *types.Interface, *types.Signature:
			return false
		}
		return true
	})
}

// exposeInstances exposes the type arguments that the package gives to the generic functions and types that pick accepts.
func (x *exposure) exposeInstances(pick func(types.Object) bool) {
	for id, instance := range x.prog.Info.Instances {
		if pick(x.prog.Info.Uses[id]) && !strings.HasSuffix(x.prog.Fset.File(id.Pos()).Name(), "_test.go") {
			for t := range instance.TypeArgs.Types() {
				x.expose(t)
			}
		}
	}
}

// foreign gives up on C's structs, which C code makes and writes, and on the types
// that a dependency's generic code gets, for it may make them with package unsafe.
func (x *exposure) foreign() {
	scope := x.pkg.Scope()
	for _, name := range scope.Names() {
		if strings.HasPrefix(name, "_Ctype_") {
			x.expose(scope.Lookup(name).Type())
		}
	}
	x.exposeInstances(func(generic types.Object) bool {
		return generic != nil && generic.Pkg() != x.pkg && !model.Standard(generic.Pkg().Path())
	})
}

// promotesAddress reports whether a method that is promoted from the field gets the field's address.
func promotesAddress(field *types.Var) bool {
	named, ok := types.Unalias(field.Type()).(*types.Named)
	if !ok || !field.Embedded() {
		return false
	}
	for method := range named.Origin().Methods() {
		if _, ok := types.Unalias(method.Signature().Recv().Type()).(*types.Pointer); ok {
			return true
		}
	}
	return false
}
