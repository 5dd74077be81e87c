package interp

import (
	"go/token"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/ir"
)

// These functions read the shape of the code, for grading evidence.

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

// fallsOut reports whether b is reached when no case of a switch, or of a chain of else-ifs, applies.
func fallsOut(b *ir.Block) bool {
	return b.Comment == "switch.next" || b.Comment == "typeswitch.next" || b.Comment == "select.next" || b.Comment == "if.else" && len(b.Succs) == 2
}

// bounds reports whether the test that ends b could be meant to keep a value
// within a constant limit of o: it compares with a constant, or with what o measures.
func (f *function) bounds(b *ir.Block, o obligation) bool {
	cond := f.Regs[b.Succs[0].Cond].Def
	if cond == nil || cond.Op != ir.OpBinary {
		return true
	}
	return slices.ContainsFunc(cond.Args, func(r ir.Reg) bool { return f.Regs[r].Kind == ir.RegConst }) ||
		o.x != (term{}) && f.concerns(b.Succs[0].Cond, o.in) || o.in != nil && f.ordersParts(b.Succs[0].Cond, o.subject())
}

// ordersParts reports whether r is a difference of two variables, both of which cond tests.
func (f *function) ordersParts(cond, r ir.Reg) bool {
	def := f.Regs[r].Def
	switch {
	case def == nil || def.Op != ir.OpBinary && def.Op != ir.OpConvert:
		return false
	case def.Op == ir.OpConvert || f.Regs[def.Args[1]].Kind == ir.RegConst:
		return f.ordersParts(cond, def.Args[0])
	}
	return def.Token == token.SUB && !slices.ContainsFunc(def.Args, func(part ir.Reg) bool {
		tested := false
		f.operands(cond, 3, func(r ir.Reg) { tested = tested || f.sameExpr(r, part) })
		return !tested
	})
}

// sums reports whether r involves a sum or a difference of two variables.
func (f *function) sums(r ir.Reg) bool {
	def := f.Regs[r].Def
	for def != nil && (def.Op == ir.OpBinary || def.Op == ir.OpConvert) {
		i := slices.IndexFunc(def.Args, func(r ir.Reg) bool { return f.Regs[r].Kind == ir.RegConst })
		switch {
		case len(def.Args) == 1:
			i = 1
		case i < 0 && f.Regs[def.Dst()].Shape.Class == ir.Bool:
			return f.sums(def.Args[0]) || f.sums(def.Args[1])
		case i < 0:
			return def.Token == token.ADD || def.Token == token.SUB
		}
		def = f.Regs[def.Args[1-i]].Def
	}
	return false
}

// measuresText reports whether r is the length or the capacity of a string or of bytes.
func (f *function) measuresText(r ir.Reg) bool {
	def := f.Regs[r].Def
	if def.Op != ir.OpLen && def.Op != ir.OpCap {
		return true
	}
	info := &f.Regs[def.Args[0]]
	return info.Shape.Class == ir.String || holdsBytes(info.Type)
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
	i, some := slices.Index(info.Block.Params, v), false
	for _, pred := range info.Block.Preds {
		for _, e := range pred.Succs {
			if e.To == info.Block && f.order.InLoop(pred.Index, f.Regs[phi].Block.Index) && e.Args[i] != phi {
				if some = f.strides(phi, e.Args[i], depth-1); !some {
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

// concerns reports whether the test cond is about the length or the content of
// what the check in measures. The search models such a test, or it says nothing of the length.
func (f *function) concerns(cond ir.Reg, in *ir.Instr) bool {
	if in.Op != ir.OpCheck || in.Cond == ir.NonNil {
		return false
	}
	var subjects []ir.Reg
	f.operands(in.Args[len(in.Args)-1], 3, func(r ir.Reg) {
		info := &f.Regs[r]
		if info.Shape.Class == ir.String || info.Shape.Class == ir.Slice {
			subjects = append(subjects, r)
		}
		if info.Def != nil && info.Def.Op == ir.OpMakeSlice {
			f.operands(info.Def.Args[0], 2, func(r ir.Reg) { subjects = append(subjects, r) })
		}
	})
	found := false
	f.operands(cond, 5, func(r ir.Reg) {
		found = found || slices.ContainsFunc(subjects, func(subject ir.Reg) bool { return f.sameExpr(r, subject) })
	})
	return found
}

// operands calls visit with the variables that r is computed from.
func (f *function) operands(r ir.Reg, depth int, visit func(ir.Reg)) {
	info := &f.Regs[r]
	if r != ir.NoReg && info.Kind != ir.RegConst {
		visit(r)
	}
	if info.Def == nil || depth == 0 {
		return
	}
	switch def := info.Def; def.Op {
	case ir.OpCall:
		if def.Callee == nil || len(def.Callee.Blocks) > 0 {
			return // the package's own predicates know its invariants
		}
		fallthrough
	case ir.OpBinary, ir.OpUnary, ir.OpConvert, ir.OpCopy, ir.OpLen, ir.OpCap, ir.OpLoad, ir.OpIndex, ir.OpIndexAddr, ir.OpSlice:
		for _, arg := range def.Args {
			f.operands(arg, depth-1, visit)
		}
	}
}

// computed reports whether the test cond involves the result of a call, or a variable set on the way.
func (f *function) computed(cond ir.Reg) (found bool) {
	f.operands(cond, 4, func(r ir.Reg) {
		info := &f.Regs[r]
		found = found || info.Kind == ir.RegPhi && info.Shape.Class == ir.Bool || info.Def != nil && info.Def.Op == ir.OpCall
	})
	return found
}

// sameMeasure is sameExpr, but takes a capacity for a length.
func (f *function) sameMeasure(a, b ir.Reg) bool {
	x, y := f.Regs[a].Def, f.Regs[b].Def
	return f.sameExpr(a, b) || x != nil && y != nil && x.Op == ir.OpCap && y.Op == ir.OpLen && f.sameExpr(x.Args[0], y.Args[0])
}

// sameExpr reports whether two registers are the same variable or field path.
func (f *function) sameExpr(a, b ir.Reg) bool {
	x, y := f.Regs[a].Def, f.Regs[b].Def
	return a == b || x != nil && y != nil && x.Op == y.Op && x.Field == y.Field &&
		(x.Op == ir.OpLoad || x.Op == ir.OpLen || x.Op == ir.OpFieldAddr || x.Op == ir.OpField) && f.sameExpr(x.Args[0], y.Args[0])
}

// fieldName returns the field that r, or its length, was read from.
func (f *function) fieldName(r ir.Reg) string {
	if field := f.fieldOf(r); field != nil {
		return field.Field.Name()
	}
	return ""
}

// fieldOf returns the OpField or OpFieldAddr that r, or its length, was read by.
func (f *function) fieldOf(r ir.Reg) *ir.Instr {
	for def := f.Regs[r].Def; def != nil; def = f.Regs[def.Args[0]].Def {
		switch def.Op {
		case ir.OpField, ir.OpFieldAddr:
			return def
		case ir.OpLoad, ir.OpLen, ir.OpCap, ir.OpCopy, ir.OpConvert:
		default:
			return nil
		}
	}
	return nil
}

// leavesLoop reports whether e ends a loop by its own condition.
func (f *function) leavesLoop(b *ir.Block, e *ir.Edge) bool {
	return e.To.Comment == "rangeint.done" ||
		strings.HasSuffix(b.Comment, ".loop") && (strings.HasSuffix(e.To.Comment, ".done") || f.order.IsHead(b.Index) && !f.order.InLoop(e.To.Index, b.Index))
}

// isZero reports whether r is the constant nil, 0 or "".
func (f *function) isZero(r ir.Reg) bool {
	info := &f.Regs[r]
	return info.Kind == ir.RegConst && (info.Const == nil || info.Const.ExactString() == "0" || info.Const.ExactString() == `""`)
}
