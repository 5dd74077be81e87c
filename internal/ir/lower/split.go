package lower

import "github.com/absvet/absvet/internal/ir"

// maxBlock is about how many instructions a block may have. Analyses drop dead
// values and look at their budgets only between blocks, so a huge literal in
// one block would cost them time and memory that grow with its square.
const maxBlock = 256

// splitLongBlocks cuts blocks after a call or a store, which never parts a check from its instruction.
func splitLongBlocks(fn *ir.Func) {
	for _, b := range fn.Blocks {
		if len(b.Instrs) <= 2*maxBlock {
			continue
		}
		instrs, succs, head := b.Instrs, b.Succs, b
		start := 0
		for j, in := range instrs {
			for _, r := range in.Dsts {
				if r != ir.NoReg {
					fn.Regs[r].Block = b
				}
			}
			if j-start >= maxBlock && len(instrs)-j > maxBlock && (in.Op == ir.OpCall || in.Op == ir.OpStore || in.Op == ir.OpUpdate) {
				next := &ir.Block{Index: len(fn.Blocks), Comment: "continued", Preds: []*ir.Block{b}}
				fn.Blocks = append(fn.Blocks, next)
				b.Instrs, b.Succs = instrs[start:j+1:j+1], []ir.Edge{{To: next}}
				b, start = next, j+1
			}
		}
		b.Instrs, b.Succs = instrs[start:], succs
		for _, edge := range succs {
			for k, pred := range edge.To.Preds {
				if pred == head {
					edge.To.Preds[k] = b
				}
			}
		}
	}
}
