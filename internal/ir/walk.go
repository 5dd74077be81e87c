package ir

import (
	"iter"
	"slices"
)

// Instructions yields every instruction of fn, block by block.
func (fn *Func) Instructions() iter.Seq[*Instr] {
	return func(yield func(*Instr) bool) {
		for _, b := range fn.Blocks {
			for _, in := range b.Instrs {
				if !yield(in) {
					return
				}
			}
		}
	}
}

// Place returns the index of r in regs, a list of parameters or results that must have it.
func Place(regs []Reg, r Reg) int {
	i := slices.Index(regs, r)
	if i < 0 {
		panic("ir: a register is missing from the list that defines it")
	}
	return i
}

// Arg returns what e passes to a parameter of its target.
func (e Edge) Arg(param Reg) Reg { return e.Args[Place(e.To.Params, param)] }

// Mentioned yields roots, and each function that one of those yielded calls by
// name or uses as a value. A function in seen is left out; the others are added to it.
func Mentioned(seen map[*Func]bool, roots ...*Func) iter.Seq[*Func] {
	return func(yield func(*Func) bool) {
		for work := slices.Clone(roots); len(work) > 0; {
			fn := work[len(work)-1]
			if work = work[:len(work)-1]; fn == nil || seen[fn] {
				continue
			}
			if seen[fn] = true; !yield(fn) {
				return
			}
			for in := range fn.Instructions() {
				if in.Callee != nil && !in.Callee.Init {
					work = append(work, in.Callee)
				}
			}
			for r := range fn.Regs {
				if value := fn.Regs[r].Func; value != nil {
					work = append(work, value)
				}
			}
		}
	}
}
