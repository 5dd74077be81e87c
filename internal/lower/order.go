package lower

import "golang.org/x/tools/go/ssa"

// schedule returns the instructions of a block in the order in which they run.
func (b *body) schedule(src *ssa.BasicBlock) []ssa.Instruction {
	return b.restoreRunDefers(src)
}
