package typeflow

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// provedByTypes reports whether the points-to analysis knows all the types of the operand, and they all pass.
func (a *assertion) provedByTypes() bool {
	if a.isCall() {
		return false
	}
	dynamic, complete := a.pts.DynamicTypes(a.fn, a.operand)
	return complete && len(dynamic) > 0 &&
		!slices.ContainsFunc(dynamic, func(t types.Type) bool { return !a.accepts(t) }) &&
		a.inv.NeverNil(a.fn, a.in, a.operand)
}

// accepts reports whether every value of type t passes.
func (a *assertion) accepts(t types.Type) bool {
	return !mentionsLocal(t) && fits(t, a.want.typ) == yes
}

// mentionsLocal reports whether t may mention a type declared in a function. If
// the function is generic, that is another type in each of its instances.
func mentionsLocal(t types.Type) bool {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		pkg := t.Obj().Pkg()
		return pkg != nil && t.Obj().Parent() != pkg.Scope() || slices.ContainsFunc(slices.Collect(t.TypeArgs().Types()), mentionsLocal)
	case *types.Map:
		return mentionsLocal(t.Key()) || mentionsLocal(t.Elem())
	case interface{ Elem() types.Type }:
		return mentionsLocal(t.Elem())
	case *types.Basic:
		return false
	case *types.Interface:
		return !t.Empty()
	}
	return true
}

// provedByPool reports whether the operand comes from a package-level pool
// that has and makes only values that pass. pools caches the pools seen so far.
func (a *assertion) provedByPool(pools map[*ir.Global]*poolContents) bool {
	get := a.pool()
	if get == nil || a.fn.Test || a.isCall() {
		return false
	}
	pool := &a.fn.Regs[get.Args[0]]
	if pool.Def != nil && pool.Def.Op == ir.OpLoad {
		pool = &a.fn.Regs[pool.Def.Args[0]]
	}
	g := pool.Global
	if g == nil || g.Foreign || a.inv.ReadEarly(g) {
		return false
	}
	if _, ok := pools[g]; !ok {
		pools[g] = contentsOf(a.prog, g)
	}
	return pools[g] != nil && !slices.ContainsFunc(pools[g].types, func(t types.Type) bool { return !a.accepts(t) })
}

// poolContents is all that a pool can yield.
type poolContents struct {
	hasNew bool
	types  []types.Type // of what New returns and Put is given
}

// contentsOf returns the contents of the pool that g is or points to. It returns nil unless g
// has an initialiser with a New function, and all else that the package does is Get and Put.
func contentsOf(prog *ir.Program, g *ir.Global) *poolContents {
	c := new(poolContents)
	for _, fn := range prog.Funcs {
		var uses *ir.Uses
		for r := range fn.Regs {
			if fn.Regs[r].Global != g || fn.Test {
				continue
			}
			if uses == nil {
				uses = ir.NewUses(fn)
			}
			if !c.addUses(fn, uses, ir.Reg(r)) {
				return nil
			}
		}
	}
	if !c.hasNew {
		return nil
	}
	return c
}

// addUses notes the uses of r, a pointer to the pool or to its variable, and reports whether it understands them all.
func (c *poolContents) addUses(fn *ir.Func, uses *ir.Uses, r ir.Reg) bool {
	return len(uses.Phis(r)) == 0 && !slices.ContainsFunc(uses.Instrs(r), func(in *ir.Instr) bool {
		switch name := calleeName(in); {
		case name == poolGet, in.Op == ir.OpCheck:
			return false
		case name == poolPut:
			return !c.addValue(fn, in.Args[1])
		case in.Op == ir.OpLoad && fn.Regs[in.Dst()].Shape.Class == ir.Pointer:
			return !c.addUses(fn, uses, in.Dst())
		case in.Op == ir.OpStore && in.Args[0] == r && fn.Init && fn.Object == nil && fn.Regs[r].Kind == ir.RegGlobal:
			// A variable's own initialiser runs before any code that mentions it.
			return !c.addLiteral(fn, uses, in.Args[1])
		}
		return true
	})
}

// addLiteral notes the initial value r, and reports whether it is sync.Pool{New: f} or the address of that.
func (c *poolContents) addLiteral(fn *ir.Func, uses *ir.Uses, r ir.Reg) bool {
	def := fn.Regs[r].Def
	if def != nil && def.Op == ir.OpLoad {
		def = fn.Regs[def.Args[0]].Def
	}
	// The literal's two uses are to set the field, and to become the variable's value.
	if def == nil || def.Op != ir.OpAlloc || def.Name != "complit" || len(uses.Instrs(def.Dst())) != 2 {
		return false
	}
	field := uses.Instrs(def.Dst())[0]
	if field.Op != ir.OpFieldAddr || len(uses.Instrs(field.Dst())) != 1 {
		return false
	}
	store := uses.Instrs(field.Dst())[0]
	if store.Op != ir.OpStore {
		return false
	}
	maker := funcOf(fn, store.Args[1])
	if c.hasNew = true; maker == nil {
		return false
	}
	for in := range maker.Instructions() {
		if in.Op == ir.OpReturn && !c.addValue(maker, in.Args[0]) {
			return false
		}
	}
	return true
}

// addValue notes an interface value, and reports whether it is plainly of one type.
func (c *poolContents) addValue(fn *ir.Func, r ir.Reg) bool {
	t := fn.Regs[unboxed(fn, r)].Type
	c.types = append(c.types, t)
	return !types.IsInterface(t)
}
