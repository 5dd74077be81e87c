package machine

import (
	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/ir"
)

// A table is a package-level array or slice that is filled with constants, and
// whose elements nothing else can reach. Its integers lie between the least
// and the greatest of them and 0, at any point of initialisation.
type tables map[*ir.Global]interval.Interval

// findTables returns the range of each table.
func (p *Package) findTables() tables {
	found := tables{}
	for _, g := range p.Program.Globals {
		if class := ir.ShapeOf(g.Type, p.Program.Sizes).Class; (class == ir.Array || class == ir.Slice) && p.Effects.Global(g) != 0 {
			found[g] = interval.Of(0)
		}
	}
	for _, fn := range p.Program.Funcs {
		if !fn.Test && len(found) > 0 {
			found.scan(fn)
		}
	}
	return found
}

// tableAt returns the global that the address r lies in, or whose slice has the
// element at r, or of which r is the slice. inSlice says that it is one of the last two.
func tableAt(fn *ir.Func, r ir.Reg) (g *ir.Global, inSlice bool) {
	root := &fn.Regs[effects.Root(fn, r)]
	if root.Def != nil && root.Def.Op == ir.OpLoad && root.Shape.Class == ir.Slice {
		return fn.Regs[root.Def.Args[0]].Global, true
	}
	return root.Global, false
}

// scan adds what fn stores in tables, and drops those that it uses in any other way than to read them.
func (t tables) scan(fn *ir.Func) {
	var literals map[ir.Reg]*literal
	for _, b := range fn.Blocks {
		for _, in := range b.Instrs {
			args := in.Args
			switch in.Op {
			case ir.OpLoad, ir.OpFieldAddr, ir.OpIndexAddr, ir.OpLen, ir.OpCap, ir.OpCheck:
				continue
			case ir.OpStore:
				args = args[1:]
				if g, _ := tableAt(fn, in.Args[0]); g != nil && t.has(g) {
					if literals == nil {
						literals = findLiterals(fn)
					}
					t[g] = t[g].Join(storedRange(fn, in.Args[1], literals))
				}
			}
			t.drop(fn, args)
		}
		for _, e := range b.Succs {
			t.drop(fn, e.Args)
		}
	}
}

func (t tables) has(g *ir.Global) bool { _, ok := t[g]; return ok }

func (t tables) drop(fn *ir.Func, regs []ir.Reg) {
	for _, r := range regs {
		if g, inSlice := tableAt(fn, r); inSlice {
			delete(t, g)
		}
	}
}

// A literal is what a function does with an array or a struct that it allocates.
type literal struct {
	stores []ir.Reg // the values
	uses   int      // other than to store in it
}

// findLiterals describes each allocation of fn, and counts the uses of each slice of one.
func findLiterals(fn *ir.Func) map[ir.Reg]*literal {
	literals := map[ir.Reg]*literal{}
	at := func(r ir.Reg) *literal {
		if r = effects.Root(fn, r); literals[r] == nil {
			literals[r] = new(literal)
		}
		return literals[r]
	}
	for _, b := range fn.Blocks {
		for _, in := range b.Instrs {
			args := in.Args
			switch in.Op {
			case ir.OpFieldAddr, ir.OpIndexAddr:
				continue
			case ir.OpStore:
				l := at(args[0])
				l.stores, args = append(l.stores, args[1]), args[1:]
			}
			for _, r := range args {
				at(r).uses++
			}
		}
		for _, e := range b.Succs {
			for _, r := range e.Args {
				at(r).uses++
			}
		}
	}
	return literals
}

// storedRange bounds the integers in the value r, which is stored in a table or in a literal.
func storedRange(fn *ir.Func, r ir.Reg, literals map[ir.Reg]*literal) interval.Interval {
	info := &fn.Regs[r]
	if n, ok := (&Func{Func: fn}).IntConst(r); ok {
		return interval.Of(n)
	}
	switch class := info.Shape.Class; {
	case class == ir.Int || class == ir.Opaque:
		return interval.Top()
	case info.Kind == ir.RegConst || class != ir.Slice && class < ir.Struct:
		return interval.Of(0)
	case info.Def == nil || info.Def.Op != ir.OpLoad && info.Def.Op != ir.OpSlice:
		return interval.Top()
	}
	// The value must be all that is ever made of a literal, and go nowhere else.
	alloc := info.Def.Args[0]
	l := literals[alloc]
	if def := fn.Regs[alloc].Def; def == nil || def.Op != ir.OpAlloc || def.Name == "" || l.uses != 1 ||
		info.Def.Op == ir.OpLoad && info.Shape.Class == ir.Slice || literals[r].uses != 1 || literals[r].stores != nil {
		return interval.Top()
	}
	all := interval.Of(0)
	l.uses++ // so that a literal that holds itself is no literal
	for _, value := range l.stores {
		all = all.Join(storedRange(fn, value, literals))
	}
	return all
}
