package ir

import "iter"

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
