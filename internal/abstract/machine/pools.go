package machine

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
)

// pooledTypes returns all the types that r may have, if it comes from a package-level pool whose contents are known.
func (m *Machine) pooledTypes(r ir.Reg) []types.Type {
	get := m.fn.Regs[r].Def
	if get == nil || !model.Has(get.Target(), model.Takes|model.Pools) || m.fn.Test {
		return nil
	}
	pool := &m.fn.Regs[get.Args[0]]
	if pool.Def != nil && pool.Def.Op == ir.OpLoad {
		pool = &m.fn.Regs[pool.Def.Args[0]]
	}
	g := pool.Global
	if g == nil || g.Foreign || m.early[g] {
		return nil
	}
	return m.pools.Get(g, func() []types.Type { return contentsOf(m.Program, g) })
}

// poolContents is all that a pool can yield.
type poolContents struct {
	hasNew bool
	types  []types.Type // of what New returns and Put is given
}

// contentsOf returns the types in the pool that g is or points to. It returns nil unless g
// has an initialiser with a New function, and all else that the package does is Get and Put.
func contentsOf(prog *ir.Program, g *ir.Global) []types.Type {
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
	return c.types
}

// addUses notes the uses of r, a pointer to the pool or to its variable, and reports whether it understands them all.
func (c *poolContents) addUses(fn *ir.Func, uses *ir.Uses, r ir.Reg) bool {
	return len(uses.Phis(r)) == 0 && !slices.ContainsFunc(uses.Instrs(r), func(in *ir.Instr) bool {
		switch traits := model.Traits(in.Target()); {
		case traits == model.Takes|model.Pools, in.Op == ir.OpCheck:
			return false
		case traits == model.Puts|model.Pools:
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
	maker := fn.FuncIn(store.Args[1])
	if c.hasNew = true; maker == nil || len(maker.Blocks) == 0 {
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
	if def := fn.Regs[r].Def; def != nil && def.Op == ir.OpBox {
		r = def.Args[0]
	}
	t := fn.Regs[r].Type
	c.types = append(c.types, t)
	return !types.IsInterface(t)
}
