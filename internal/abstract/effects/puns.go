package effects

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// A pun is a pointer that package unsafe has given another type than its memory
// has. In the function that makes one, every store may write anything. This file
// is about those that get further, to code that looks as if it kept the type rules.

// maxPuns bounds the classes of memory that are punned. Past it, all are.
const maxPuns = 8

// notePuns adds the puns that in makes, or gets from another package, and reports whether there are any.
func (a *Analysis) notePuns(fn *ir.Func, in *ir.Instr) (found bool) {
	switch {
	case in.Op == ir.OpConvert && ir.MayBeUnsafe(fn.Regs[in.Args[0]].Type):
		t := fn.Regs[in.Dst()].Type
		if p, ok := ir.Core(t).(*types.Pointer); ok && onlyAccessed(fn, in.Dst()) {
			t = p.Elem()
		}
		return a.punReferents(fn, t)
	case in.Op == ir.OpCall && in.Callee != nil && len(in.Callee.Blocks) == 0 && a.Of(in.Callee).Puns:
		for _, r := range in.Dsts {
			found = r != ir.NoReg && a.punReferents(fn, fn.Regs[r].Type) || found
		}
	}
	return found
}

// onlyAccessed reports whether fn does nothing with the pointer r but load and store through it.
func onlyAccessed(fn *ir.Func, r ir.Reg) bool {
	derived := func(arg ir.Reg) bool { return Root(fn, arg) == r }
	for _, b := range fn.Blocks {
		for _, in := range b.Instrs {
			args := in.Args
			switch in.Op {
			case ir.OpCheck, ir.OpLoad, ir.OpStore, ir.OpFieldAddr, ir.OpIndexAddr:
				args = args[1:]
			}
			if slices.ContainsFunc(args, derived) {
				return false
			}
		}
		if slices.ContainsFunc(b.Succs, func(e ir.Edge) bool { return slices.ContainsFunc(e.Args, derived) }) {
			return false
		}
	}
	return true
}

// punReferents adds the memory that a value of type t refers to, and reports whether there is any.
func (a *Analysis) punReferents(fn *ir.Func, t types.Type) (found bool) {
	add := func(l Loc, t types.Type) {
		if found = true; !fn.Test {
			a.addLeaves(&a.puns, l, t)
		}
	}
	ir.WalkType(t, map[types.Type]bool{}, func(t types.Type) bool {
		switch t := t.(type) {
		case *types.Pointer:
			add(Plain(a.class(t.Elem())), t.Elem())
		case *types.Slice:
			add(Element(a.class(t.Elem())), t.Elem())
			add(Plain(a.class(t.Elem())), t.Elem())
		case *types.TypeParam:
			add(Wild, t)
		case *types.Interface, *types.Signature:
			return false
		}
		if len(a.puns.Locs) > maxPuns {
			a.puns = Set{Locs: []Loc{Wild}}
		}
		return !found || !slices.Contains(a.puns.Locs, Wild)
	})
	return found
}

// AddPuns adds to set what its writes may change by way of puns: a write through
// one may change anything, and any write may change what is read through one.
func (a *Analysis) AddPuns(set *Set) {
	visible := set.Exported().Locs
	if len(a.puns.Locs) == 0 || len(visible) == 0 {
		return
	}
	if slices.ContainsFunc(visible, func(l Loc) bool {
		return l.Aggregate() || slices.ContainsFunc(a.puns.Locs, func(pun Loc) bool {
			// A part of a punned struct or array may have its address taken.
			return pun == Wild || l == pun || l.IsPlain() && l.Class() == pun.Class()
		})
	}) {
		set.add(Wild)
		return
	}
	for _, l := range a.puns.Locs {
		set.add(l)
	}
}
