package overflow

import (
	"fmt"
	"go/token"
	"slices"

	"github.com/absvet/absvet/internal/domain/interval"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// narrowedInput suspects the conversion of a parsed or decoded number to a type that may not hold it.
func (f *function) narrowedInput(in *ir.Instr) (suspect, bool) {
	o, chain := f.inputs.trace(f.Func, in.Args[0])
	if o == nil || f.takesBits(in) {
		return suspect{}, false
	}
	s := suspect{level: verdict.Likely, evidence: o.evidence()}
	sameSize := f.shape(in.Dst()).Bits >= f.shape(in.Args[0]).Bits
	if o.binary || f.checkedOtherwise(o, chain) || f.fromFewDigits(o) || f.toldSize(o, in) || sameSize && (f.shape(in.Dst()).Signed || o.field != nil) {
		s.level = verdict.Possible
	}
	s.explain = func(v *verdict.Verdict, r reach) {
		var problem string
		switch {
		case r.above && r.result.Hi <= 1<<f.shape(in.Dst()).Bits:
			problem = fmt.Sprintf("may be %d, which does not fit", r.result.Hi)
		case r.above || f.shape(in.Dst()).Signed:
			problem = "may be out of range"
		default:
			problem = "may be negative"
		}
		v.Message = fmt.Sprintf("%s %s in %s", f.operandText(in), problem, f.locate(v, in))
		v.Trace = f.originSteps(o)
		if f.reinterprets(in, r.result) {
			v.Level = verdict.Possible
		}
	}
	return s, true
}

// takesBits reports whether a conversion is one step of taking a number apart,
// or of testing its range, as in byte(n), byte(n>>8) and int(int32(n)) == n.
func (f *function) takesBits(in *ir.Instr) bool {
	if f.usedBy(in.Args[0], token.SHR) {
		return true
	}
	users := f.uses().Instrs(in.Dst())
	if slices.ContainsFunc(users, func(u *ir.Instr) bool { return u.Op == ir.OpConvert && f.comparedWith(u.Dst(), in.Args[0]) }) {
		return true
	}
	return len(users) > 0 && !slices.ContainsFunc(users, func(u *ir.Instr) bool { return !is(u, token.AND, token.AND_NOT) && !isOrder(u) })
}

func (f *function) comparedWith(x, y ir.Reg) bool {
	return slices.ContainsFunc(f.uses().Instrs(x), func(in *ir.Instr) bool { return is(in, token.EQL, token.NEQ) && other(in, x) == y })
}

// checkedOtherwise reports whether the number meets a test that its range does
// not show: against another variable, after a conversion, inside a function that
// returns a verdict, or in another function that reads the same field.
func (f *function) checkedOtherwise(o *origin, chain []ir.Reg) bool {
	return f.inputs.tested[o.field] && !f.boundsField(o) || slices.ContainsFunc(chain, func(r ir.Reg) bool {
		return slices.ContainsFunc(f.uses().Instrs(r), func(in *ir.Instr) bool {
			switch in.Op {
			case ir.OpBinary:
				return isOrder(in) && !f.isConstant(other(in, r))
			case ir.OpConvert:
				return slices.ContainsFunc(f.uses().Instrs(in.Dst()), func(u *ir.Instr) bool {
					return u.Op == ir.OpConvert && f.comparedWith(u.Dst(), r)
				})
			case ir.OpCall:
				return len(in.Dsts) == 1 && in.Dst() != ir.NoReg && in.Callee != nil && f.judges(in)
			}
			return false
		})
	})
}

// judges reports whether the call returns a bool or an error that is then tested.
func (f *function) judges(call *ir.Instr) bool {
	class := f.shape(call.Dst()).Class
	return class == ir.Bool || class == ir.Interface && f.usedBy(call.Dst(), token.EQL, token.NEQ)
}

// boundsField reports whether this function itself compares the field, in which case its invariants show the result.
func (f *function) boundsField(o *origin) bool {
	for in := range f.Func.Instructions() {
		if isOrder(in) {
			for i, r := range in.Args {
				if fieldOf(f.Func, r) == o.field && f.isConstant(in.Args[1-i]) {
					return true
				}
			}
		}
	}
	return false
}

// fromFewDigits reports whether the parser is given a piece of text of a
// chosen length, such as s[i:i+2], or one that a pattern has matched.
func (f *function) fromFewDigits(o *origin) bool {
	if o.fn == nil || len(o.call.Args) == 0 {
		return false
	}
	text := &function{Func: o.fn}
	switch def := o.fn.Regs[unconverted(o.fn, o.call.Args[0])].Def; {
	case def == nil:
		return o.fn.Regs[o.call.Args[0]].Kind == ir.RegConst
	case def.Op == ir.OpSlice:
		return text.isConstant(def.Args[2]) || scales(o.fn, o.fn.Regs[def.Args[2]].Def) && o.fn.Regs[def.Args[2]].Def.Token == token.ADD
	}
	return false
}

// toldSize reports whether a parser with no contract gets the size of the target as an argument.
func (f *function) toldSize(o *origin, conversion *ir.Instr) bool {
	return o.fn == f.Func && len(o.call.Callee.Blocks) > 0 && slices.ContainsFunc(o.call.Args, func(r ir.Reg) bool {
		bits, ok := f.constant(r)
		return ok && bits == int64(f.shape(conversion.Dst()).Bits)
	})
}

// reinterprets reports whether the number was parsed with as many bits as the
// target has, so that the conversion only reads its top bit differently.
func (f *function) reinterprets(in *ir.Instr, r interval.Interval) bool {
	to := f.shape(in.Dst())
	return to.Signed && r == interval.Type{Bits: to.Bits}.Range()
}

func (o *origin) evidence() string {
	if o.fn == nil || o.binary {
		return "decoded data"
	}
	return "contract"
}

func (f *function) originSteps(o *origin) []verdict.Step {
	call := f.Engine.Source.Call(o.call.Pos)
	text := call.Fun + " returns whatever number the input holds"
	switch {
	case o.fn == nil:
		text = fmt.Sprintf("%s sets field %s to whatever number the input holds", call.Fun, o.field.Name())
	case o.field != nil:
		text += ", which is stored in field " + o.field.Name()
	}
	return []verdict.Step{{Pos: call.Pos, Text: text}}
}
