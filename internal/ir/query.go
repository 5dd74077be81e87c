package ir

import (
	"go/constant"
	"go/token"
	"go/types"
)

// These functions read how a register is computed.

// IntConst returns the value of a register that is an integer constant.
func (fn *Func) IntConst(r Reg) (int64, bool) {
	info := &fn.Regs[r]
	if info.Kind != RegConst || info.Shape.Class != Int {
		return 0, false
	}
	if info.Const == nil {
		return 0, true
	}
	return constant.Int64Val(constant.ToInt(info.Const))
}

// Unconverted returns the register that r is a conversion or a copy of, or else r.
func (fn *Func) Unconverted(r Reg) Reg {
	for def := fn.Regs[r].Def; def != nil && (def.Op == OpConvert || def.Op == OpCopy); def = fn.Regs[r].Def {
		r = def.Args[0]
	}
	return r
}

// IsLength reports whether r is a len, in any integer type.
func (fn *Func) IsLength(r Reg) bool {
	def := fn.Regs[fn.Unconverted(r)].Def
	return def != nil && def.Op == OpLen
}

// FuncIn returns the function that register r plainly holds, or nil.
func (fn *Func) FuncIn(r Reg) *Func {
	switch def := fn.Regs[r].Def; {
	case def != nil && def.Op == OpCopy:
		return fn.FuncIn(def.Args[0])
	case def != nil && def.Op == OpClosure:
		return def.Callee
	}
	return fn.Regs[r].Func
}

// Target returns the function or the interface method that a call names, or nil.
func (in *Instr) Target() *types.Func {
	switch {
	case in.Op != OpCall:
		return nil
	case in.Callee != nil:
		return in.Callee.Object
	}
	return in.Method
}

// Compares reports whether in is a comparison.
func (in *Instr) Compares() bool {
	return in.Op == OpBinary && in.Token.Precedence() == token.EQL.Precedence()
}
