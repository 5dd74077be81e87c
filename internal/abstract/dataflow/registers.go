package dataflow

import "github.com/absvet/absvet/internal/ir"

// Liveness says which registers of a function may still be read.
type Liveness struct {
	first []int32 // by block: where its part of regs starts
	regs  []ir.Reg
}

// In returns the registers that are live on entry to b, in increasing order.
// They include the parameters of b that are used, and no static register.
// The caller must not change the result.
func (l *Liveness) In(b *ir.Block) []ir.Reg {
	end := l.first[b.Index+1]
	return l.regs[l.first[b.Index]:end:end]
}

// An occurrence places a register in a block.
type occurrence struct {
	reg   ir.Reg
	block int32
}

// Live computes the liveness of the registers of fn. What its Recover block
// reads is live everywhere, since a panic may lead there from any point.
//
// A register has one definition, which dominates its uses, so no iteration is
// needed: it is live in the blocks that a backward walk from a use meets before
// the definition. The cost is linear in the size of the result.
func Live(fn *ir.Func) *Liveness {
	uses, _ := groupBy(exposedUses(fn), len(fn.Regs), func(o occurrence) (int32, occurrence) { return int32(o.reg), o })
	live := make([]occurrence, 0, 2*len(uses))
	marked := make([]ir.Reg, len(fn.Blocks)) // the last register found live in each block
	var work []*ir.Block
	for _, use := range uses {
		def := &fn.Regs[use.reg]
		work = append(work, fn.Blocks[use.block])
		for len(work) > 0 {
			b := work[len(work)-1]
			work = work[:len(work)-1]
			if marked[b.Index] == use.reg {
				continue
			}
			marked[b.Index] = use.reg
			live = append(live, occurrence{use.reg, int32(b.Index)})
			if b == def.Block {
				continue
			}
			for _, pred := range b.Preds {
				if pred != def.Block || def.Kind == ir.RegPhi {
					work = append(work, pred)
				}
			}
		}
	}
	regs, first := groupBy(live, len(fn.Blocks), func(o occurrence) (int32, ir.Reg) { return o.block, o.reg })
	return &Liveness{first, regs}
}

// exposedUses lists the uses of registers that have their value on entry to the using block.
func exposedUses(fn *ir.Func) []occurrence {
	uses := make([]occurrence, 0, fn.Instrs)
	listed := make([]int32, len(fn.Regs)) // one more than the last block listed for each register
	for _, b := range fn.Blocks {
		use := func(regs ...ir.Reg) {
			for _, r := range regs {
				info := &fn.Regs[r]
				if r == ir.NoReg || info.Kind.Static() || info.Kind == ir.RegInstr && info.Block == b || listed[r] == int32(b.Index+1) {
					continue
				}
				listed[r] = int32(b.Index + 1)
				if b != fn.Recover {
					uses = append(uses, occurrence{r, int32(b.Index)})
					continue
				}
				for i := range fn.Blocks {
					uses = append(uses, occurrence{r, int32(i)})
				}
			}
		}
		for _, in := range b.Instrs {
			use(in.Args...)
		}
		for _, e := range b.Succs {
			use(e.Cond)
			use(e.Args...)
		}
	}
	return uses
}

// groupBy is a stable counting sort by keys below n. The values with key k are
// sorted[first[k]:first[k+1]].
func groupBy[V any](items []occurrence, n int, split func(occurrence) (int32, V)) (sorted []V, first []int32) {
	first = make([]int32, n+2)
	for _, item := range items {
		key, _ := split(item)
		first[key+2]++
	}
	for i := 2; i < len(first); i++ {
		first[i] += first[i-1]
	}
	sorted = make([]V, len(items))
	for _, item := range items {
		key, value := split(item)
		sorted[first[key+1]] = value
		first[key+1]++
	}
	return sorted, first[:n+1]
}
