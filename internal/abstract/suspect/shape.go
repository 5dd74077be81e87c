package suspect

import (
	"go/token"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// These functions read how a register is computed.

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
		if def.Callee == nil || len(def.Callee.Blocks) > 0 || len(def.Dsts) > 1 {
			return // the package's own predicates know its invariants
		}
		fallthrough
	case ir.OpBinary, ir.OpUnary, ir.OpConvert, ir.OpCopy, ir.OpLen, ir.OpCap, ir.OpLoad, ir.OpIndex, ir.OpIndexAddr, ir.OpSlice:
		for _, arg := range def.Args {
			f.operands(arg, depth-1, visit)
		}
	}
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

// isZero reports whether r is the constant nil, 0 or "".
func (f *function) isZero(r ir.Reg) bool {
	info := &f.Regs[r]
	return info.Kind == ir.RegConst && (info.Const == nil || info.Const.ExactString() == "0" || info.Const.ExactString() == `""`)
}

// fromOutside reports whether r is a parameter of an exported function, or its length or an exported field of it.
func (f *function) fromOutside(r ir.Reg) bool {
	def := f.Regs[r].Def
	if def == nil {
		return f.Regs[r].Kind == ir.RegParam && f.public()
	}
	return (def.Op == ir.OpLen || def.Op == ir.OpLoad || def.Field != nil && def.Field.Exported()) && f.fromOutside(def.Args[0])
}

// clampOf returns the length that the block parameter r receives in place of a sum, or NoReg.
func (f *function) clampOf(r ir.Reg) ir.Reg {
	b := f.Regs[r].Block
	var args []ir.Reg
	for _, pred := range b.Preds {
		for _, e := range pred.Succs {
			if e.To == b {
				args = append(args, e.Arg(r))
			}
		}
	}
	if i := slices.IndexFunc(args, f.IsLength); i >= 0 && len(args) == 2 && f.sums(args[1-i]) {
		return args[i]
	}
	return ir.NoReg
}

func (f *function) sameText(a, b ir.Reg) bool {
	x, y := f.Regs[a].Const, f.Regs[b].Const
	return a == b || x != nil && y != nil && x.ExactString() == y.ExactString()
}

// untested reports whether no comparison in f involves a number that r is computed from.
func (f *function) untested(r ir.Reg) bool {
	var parts []ir.Reg
	f.operands(r, 4, func(r ir.Reg) {
		if info := &f.Regs[r]; info.Shape.Class == ir.Int && !f.IsLength(r) {
			parts = append(parts, r)
		}
	})
	tested := false
	for in := range f.Instructions() {
		if in.Compares() || in.Op == ir.OpCall && f.Regs[in.Dst()].Shape.Class != ir.Int {
			for _, arg := range in.Args {
				f.operands(arg, 3, func(r ir.Reg) { tested = tested || slices.Contains(parts, r) })
			}
		}
	}
	return !tested
}

// reads reports whether the instruction source reads the bytes whose length is r.
func (f *function) reads(source *ir.Instr, r ir.Reg) (found bool) {
	def := f.Regs[r].Def
	for _, arg := range source.Args {
		f.operands(arg, 2, func(r ir.Reg) { found = found || def != nil && len(def.Args) == 1 && f.sameExpr(r, def.Args[0]) })
	}
	return found
}

// ofCaller reports whether r is the length of a parameter or of a call's result, which is other code's business.
func (f *function) ofCaller(r ir.Reg) bool {
	def := f.Regs[r].Def
	return f.Regs[r].Kind == ir.RegParam ||
		def != nil && (def.Op == ir.OpCall || (def.Op == ir.OpLen || def.Op == ir.OpConvert || def.Op == ir.OpCopy) && f.ofCaller(def.Args[0]))
}

// ofGlobal reports whether r is computed from just a package-level variable.
func (f *function) ofGlobal(r ir.Reg) bool {
	def := f.Regs[r].Def
	return f.Regs[r].Kind == ir.RegGlobal || def != nil && len(def.Args) == 1 && def.Op != ir.OpCall && f.ofGlobal(def.Args[0])
}

// public reports whether f is exported, or is main.
func (f *function) public() bool {
	return f.Object != nil && (f.Object.Exported() || f.Object.Name() == "main")
}

// ranges reports whether f has a range loop, which shows that it takes any number of elements.
func (f *function) ranges() bool {
	return slices.ContainsFunc(f.Blocks, func(b *ir.Block) bool { return b.Ranges })
}
