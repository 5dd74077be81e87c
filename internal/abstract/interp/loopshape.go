package interp

import (
	"go/token"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/ir"
)

// These functions read the shape of loops, for grading evidence.

// endsLoop reports whether b is reached only when a loop runs out.
func (f *function) endsLoop(b *ir.Block) bool {
	return len(b.Preds) > 0 && !slices.ContainsFunc(b.Preds, func(p *ir.Block) bool {
		return !slices.ContainsFunc(p.Succs, func(e ir.Edge) bool { return e.To == b && f.leavesLoop(p, &e) })
	})
}

// scansOrLimits reports whether b ends in a loop's test, or rejects a value by comparing it with a constant.
func (f *function) scansOrLimits(b *ir.Block) bool {
	cond := f.Regs[b.Succs[0].Cond].Def
	ordered := cond != nil && cond.Op == ir.OpBinary && cond.Token != token.EQL && cond.Token != token.NEQ
	return f.order.IsHead(b.Index) || ordered && f.bounds(b, obligation{}) && escapes(b.Succs[0].To, b.Succs[1].To) && len(b.Succs[0].To.Succs) == 0
}

// strided reports whether b tests a variable that a loop moves by a fixed step greater than one.
func (f *function) strided(b *ir.Block) bool {
	if len(b.Succs) != 2 {
		return false
	}
	cond := f.Regs[b.Succs[0].Cond].Def
	return cond != nil && cond.Op == ir.OpBinary && slices.ContainsFunc(cond.Args, func(r ir.Reg) bool {
		if def := f.Regs[r].Def; def != nil && def.Op == ir.OpLen {
			r = def.Args[0]
		}
		return f.strides(r, r, 4)
	})
}

// strides reports whether v is phi moved by a fixed step greater than one, or a block parameter that receives that.
func (f *function) strides(phi, v ir.Reg, depth int) bool {
	info := &f.Regs[v]
	if depth == 0 || f.Regs[phi].Kind != ir.RegPhi {
		return false
	}
	if def := info.Def; def != nil {
		moves := def.Op == ir.OpSlice || def.Op == ir.OpBinary && (def.Token == token.ADD || def.Token == token.SUB)
		if !moves || def.Args[0] != phi && f.Regs[def.Args[0]].Kind != ir.RegPhi {
			return false
		}
		step, fixed := f.intConst(def.Args[1])
		if outside := f.Regs[def.Args[1]].Block; !fixed {
			return outside == nil || !f.order.InLoop(outside.Index, f.Regs[phi].Block.Index) || f.scales(def.Args[1])
		}
		return step > 1
	}
	if info.Kind != ir.RegPhi || v == phi && depth < 4 {
		return false
	}
	some := false
	for _, pred := range info.Block.Preds {
		for _, e := range pred.Succs {
			if e.To == info.Block && f.order.InLoop(pred.Index, f.Regs[phi].Block.Index) && e.Arg(v) != phi {
				if some = f.strides(phi, e.Arg(v), depth-1); !some {
					return false
				}
			}
		}
	}
	return some
}

// scales reports whether r is a product.
func (f *function) scales(r ir.Reg) bool {
	def := f.Regs[r].Def
	return def != nil && def.Op == ir.OpBinary && (def.Token == token.MUL || def.Token == token.SHL)
}

// leavesLoop reports whether e ends a loop by its own condition.
func (f *function) leavesLoop(b *ir.Block, e *ir.Edge) bool {
	return e.To.Comment == "rangeint.done" ||
		strings.HasSuffix(b.Comment, ".loop") && (strings.HasSuffix(e.To.Comment, ".done") || f.order.IsHead(b.Index) && !f.order.InLoop(e.To.Index, b.Index))
}

// searchesInput reports whether a value is left as it was by a range loop over something that any caller supplies.
func (f *function) searchesInput(h history, why *Reason) bool {
	loop := h.lastLoop
	if loop == nil && why.Phi != ir.NoReg {
		loop = why.Block
	}
	if loop == nil || loop.Comment != "rangeindex.loop" || h.exits > 0 {
		return false
	}
	cond := f.Regs[loop.Succs[0].Cond].Def
	return cond != nil && cond.Op == ir.OpBinary && f.fromOutside(cond.Args[1])
}

// ranges reports whether f has a range loop, which shows that it takes any number of elements.
func (f *function) ranges() bool {
	return slices.ContainsFunc(f.Blocks, func(b *ir.Block) bool { return b.Comment == "rangeindex.loop" || b.Comment == "rangeiter.loop" })
}
