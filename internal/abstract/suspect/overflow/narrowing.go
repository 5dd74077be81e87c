package overflow

import (
	"fmt"
	"go/token"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// narrowedInput suspects the conversion of a parsed or decoded number to a type that may not hold it.
func (f *function) narrowedInput(in *ir.Instr) (candidate, bool) {
	o, chain := f.inputs.trace(f.Func, in.Args[0])
	if o == nil || f.takesBits(in) {
		return candidate{}, false
	}
	s := candidate{level: verdict.Likely, evidence: o.evidence()}
	sameSize := f.shape(in.Dst()).Bits >= f.shape(in.Args[0]).Bits
	if o.binary || f.checkedOtherwise(o, chain) || f.fromFewDigits(o) || f.toldSize(o, in) || sameSize && (f.shape(in.Dst()).Signed && !o.isQuantity() || o.field != nil) {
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
		if to := f.shape(in.Dst()); to.Signed && r.result == (interval.Type{Bits: to.Bits}).Range() && !o.isQuantity() {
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
// not show: against another variable, after a conversion, in a table, inside a function
// that returns a verdict, or in another function that reads the same field.
func (f *function) checkedOtherwise(o *origin, chain []ir.Reg) bool {
	return f.inputs.tested[o.field] && !f.boundsField(o) || slices.ContainsFunc(chain, func(r ir.Reg) bool {
		return slices.ContainsFunc(f.uses().Instrs(r), func(in *ir.Instr) bool {
			switch in.Op {
			case ir.OpBinary:
				return isOrder(in) && !f.isConstant(other(in, r))
			case ir.OpLookup:
				return true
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

// fromFewDigits reports whether the parser is given a text of limited length:
// a piece such as s[i:i+2], one whose length is tested, or a pattern's submatch.
func (f *function) fromFewDigits(o *origin) bool {
	if o.fn == nil || len(o.call.Args) == 0 {
		return false
	}
	g := f
	if o.fn != f.Func {
		g = &function{Func: o.fn}
	}
	text := g.Func.Unconverted(o.call.Args[0])
	if g.isConstant(text) || g.shape(text).Class == ir.String && slices.ContainsFunc(g.uses().Instrs(text), g.limitsLength) {
		return true
	}
	def := g.Regs[text].Def
	if def != nil && def.Op == ir.OpSlice {
		end := g.Regs[def.Args[2]].Def
		return g.isConstant(def.Args[2]) || is(end, token.ADD) && scales(g.Func, end)
	}
	for def != nil && (def.Op == ir.OpLoad || def.Op == ir.OpIndexAddr) {
		def = g.Regs[def.Args[0]].Def
	}
	return def != nil && def.Callee != nil && strings.HasPrefix(def.Callee.Name, "(*regexp.Regexp).")
}

// limitsLength reports whether in takes a length that is then compared with a number above 1.
func (f *function) limitsLength(in *ir.Instr) bool {
	return in.Op == ir.OpLen && slices.ContainsFunc(f.uses().Instrs(in.Dst()), func(test *ir.Instr) bool {
		if !isOrder(test) && !is(test, token.EQL, token.NEQ) {
			return false
		}
		limit, _ := f.IntConst(other(test, in.Dst()))
		return limit > 1
	})
}

// toldSize reports whether a parser with no contract gets the size of the target as an argument.
func (f *function) toldSize(o *origin, conversion *ir.Instr) bool {
	return o.fn == f.Func && o.call.Callee != nil && len(o.call.Callee.Blocks) > 0 && slices.ContainsFunc(o.call.Args, func(r ir.Reg) bool {
		bits, ok := f.IntConst(r)
		return ok && bits == int64(f.shape(conversion.Dst()).Bits)
	})
}

// isQuantity reports whether the number is parsed as decimal with a whole type's
// worth of bits. In any other form its top bit may well be meant as the sign.
func (o *origin) isQuantity() bool {
	if o.fn == nil || o.call.Callee == nil || o.call.Callee.Name != "strconv.ParseUint" {
		return false
	}
	parser := &function{Func: o.fn}
	base, _ := parser.IntConst(o.call.Args[1])
	bits, known := parser.IntConst(o.call.Args[2])
	return base == 10 && known && bits%8 == 0
}

func (o *origin) evidence() string {
	if o.fn == nil || o.binary {
		return "decoded data"
	}
	return "contract"
}

func (f *function) originSteps(o *origin) []verdict.Step {
	call := f.Source.Call(o.call.Pos)
	text := call.Fun + " gives whatever number the input holds"
	switch {
	case o.fn == nil:
		text = fmt.Sprintf("%s sets field %s to whatever number the input holds", call.Fun, o.field.Name())
	case o.field != nil:
		text += ", which is stored in field " + o.field.Name()
	}
	return []verdict.Step{{Pos: call.Pos, Text: text}}
}
