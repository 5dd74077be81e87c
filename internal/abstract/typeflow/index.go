package typeflow

import (
	"go/types"
	"iter"

	"github.com/absvet/absvet/internal/abstract/pointsto"
	"github.com/absvet/absvet/internal/ir"
)

// An index lists where the code outside test files puts interface values, so
// that they can be followed backwards.
type index struct {
	prog     *ir.Program
	pts      *pointsto.Result
	inv      Invariants
	imported imports

	writes   map[place][]*write
	exports  []place           // the places that other packages can name, in order
	aliases  map[place][]alias // where a container, or the address of a variable, is copied to
	callers  map[*ir.Func][]call
	closures map[*ir.Func]point
	tested   map[place][]types.Type // what each field is asserted to

	reaching map[place][]*write // the answers of writesTo
	sources  map[*ir.Func]*sources
}

// A point is an instruction in its function.
type point struct {
	fn    *ir.Func
	block *ir.Block
	in    *ir.Instr
}

// A write puts a value in a place.
type write struct {
	point
	sel   selector
	value ir.Reg
	how   writeKind
	tags  []tag    // what the same struct is given in its other fields
	from  *Deposit // for deposited
}

type writeKind uint8

const (
	stored    writeKind = iota // value
	spread                     // the elements of value
	made                       // what the function value returns
	decoded                    // JSON, at any depth
	deposited                  // what another package stores
	lost                       // anything: the place was handed to unknown code
)

// A tag is the value of a sibling field: a constant, or else a register.
type tag struct {
	field    string
	constant string
	reg      ir.Reg
}

type alias struct {
	place
	address bool // a store to the copy is a store to the original
}

// A call passes args to a function's parameters. With sels, it passes elements of them.
type call struct {
	point
	args    []ir.Reg
	sels    []selector
	dynamic bool
}

// build fills the index, once.
func (x *index) build() {
	if x.writes != nil {
		return
	}
	x.writes, x.aliases = map[place][]*write{}, map[place][]alias{}
	x.tested = map[place][]types.Type{}
	x.reaching, x.sources = map[place][]*write{}, map[*ir.Func]*sources{}
	x.callers, x.closures = map[*ir.Func][]call{}, map[*ir.Func]point{}
	for p := range points(x.prog) {
		if p.in.Op == ir.OpClosure {
			x.closures[p.in.Callee] = p
		}
	}
	for p := range points(x.prog) {
		if !p.fn.Test {
			x.add(p)
		}
	}
	for _, d := range x.imported.deposits {
		w := &write{how: deposited, from: d}
		for _, t := range d.Tags {
			w.tags = append(w.tags, tag{field: t.Field, constant: t.Constant})
		}
		x.writes[place{name: d.Place}] = append(x.writes[place{name: d.Place}], w)
	}
}

// points yields every instruction of prog.
func points(prog *ir.Program) iter.Seq[point] {
	return func(yield func(point) bool) {
		for _, fn := range prog.Funcs {
			for _, b := range fn.Blocks {
				for _, in := range b.Instrs {
					if !yield(point{fn, b, in}) {
						return
					}
				}
			}
		}
	}
}

// binding returns the register that the captured variable r of fn is bound to, if r is one.
func (x *index) binding(fn *ir.Func, r ir.Reg) (*ir.Func, ir.Reg) {
	if fn.Regs[r].Kind == ir.RegFree && fn.Parent != nil {
		if p, ok := x.closures[fn]; ok {
			return p.fn, p.in.Args[ir.Place(fn.Free, r)]
		}
	}
	return nil, ir.NoReg
}

func (p point) carries(r ir.Reg) bool {
	info := &p.fn.Regs[r]
	return info.Shape.Class >= ir.Pointer && carries(info.Type)
}

func (x *index) add(p point) {
	switch args := p.in.Args; p.in.Op {
	case ir.OpStore:
		x.addStore(p, args[0], args[1])
	case ir.OpUpdate:
		x.put(p, args[0], selector{kind: keys}, args[1], stored)
		x.put(p, args[0], at(p.fn, args[1]), args[2], stored)
	case ir.OpUnbox:
		if of := x.placeOf(p.fn, args[0]); of.name != "" {
			x.tested[of] = append(x.tested[of], p.in.Type)
		}
	case ir.OpSend:
		x.put(p, args[0], selector{kind: keyed}, args[1], stored)
	case ir.OpSelect:
		for i := 0; i < len(args); i += 2 {
			x.put(p, args[i], selector{kind: keyed}, args[i+1], stored)
		}
	case ir.OpAppend:
		x.put(p, p.in.Dst(), selector{kind: keyed}, args[1], spread)
	case ir.OpCopyInto:
		x.put(p, args[0], selector{kind: keyed}, args[1], spread)
	case ir.OpCall:
		if p.in.Mode != ir.CallDeferred {
			x.addCall(p)
		}
	}
}

// put notes that value goes into part of container.
func (x *index) put(p point, container ir.Reg, sel selector, value ir.Reg, how writeKind) {
	if how == made || p.carries(value) {
		x.record(x.placeOf(p.fn, container), &write{point: p, sel: sel, value: value, how: how}, false)
	}
}

// record adds a write. If public, other packages may read the place by name.
func (x *index) record(to place, w *write, public bool) {
	if public && len(x.writes[to]) == 0 {
		x.exports = append(x.exports, to)
	}
	x.writes[to] = append(x.writes[to], w)
	if w.how == stored {
		if w.sel.kind != whole {
			to.depth++
		}
		x.alias(w.point, w.value, to, false)
	}
}

// alias notes that r is copied to a place, if it is a container or an address.
func (x *index) alias(p point, r ir.Reg, to place, address bool) {
	if r = unboxed(p.fn, r); p.fn.Regs[r].Shape.Class != ir.Interface && p.carries(r) {
		from := x.placeOf(p.fn, r)
		x.aliases[from] = append(x.aliases[from], alias{to, address && p.fn.Regs[r].Shape.Class == ir.Pointer})
	}
}

// unboxed returns the operand of the box r, or else r.
func unboxed(fn *ir.Func, r ir.Reg) ir.Reg {
	if def := fn.Regs[r].Def; def != nil && def.Op == ir.OpBox {
		return def.Args[0]
	}
	return r
}

func (x *index) addStore(p point, addr, value ir.Reg) {
	def := p.fn.Regs[addr].Def
	isField := def != nil && def.Op == ir.OpFieldAddr
	if isField && def.Field.Name() == "New" && fieldName(p.fn, def) == poolNew {
		x.put(p, def.Args[0], selector{kind: every}, value, made)
		return
	}
	if !p.carries(value) {
		return
	}
	if def != nil {
		if container, sel, ok := x.element(p.fn, def, addr); ok {
			x.put(p, container, sel, value, stored)
			return
		}
	}
	public := isField && def.Field.Exported() && types.IsInterface(def.Field.Type())
	x.record(x.placeOf(p.fn, addr), &write{point: p, value: value}, public)
}

// siblings returns what the struct that w stores to gets in its other fields, in the same block.
func (w *write) siblings() []tag {
	if w.how != stored || w.in.Op != ir.OpStore {
		return w.tags
	}
	own := w.fn.Regs[w.in.Args[0]].Def
	if own == nil || own.Op != ir.OpFieldAddr {
		return nil
	}
	var tags []tag
	for _, in := range w.block.Instrs {
		if in.Op != ir.OpStore {
			continue
		}
		if def := w.fn.Regs[in.Args[0]].Def; def != nil && def.Op == ir.OpFieldAddr && def.Field != own.Field && same(w.fn, def.Args[0], own.Args[0]) {
			tags = append(tags, tag{field: def.Field.Name(), reg: in.Args[1]})
		}
	}
	return tags
}
