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
