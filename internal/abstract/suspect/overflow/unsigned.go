package overflow

import (
	"fmt"
	"go/token"
	"slices"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// unsignedDifference suspects a subtraction of unsigned numbers whose result
// the code expects to be negative at times, or whose operands are not in order.
func (f *function) unsignedDifference(in *ir.Instr) (candidate, bool) {
	if in.Token != token.SUB || f.shape(in.Dst()).Signed || f.isConstant(in.Args[0]) || f.isAddress(in.Dst()) {
		return candidate{}, false
	}
	s := candidate{level: verdict.Likely, evidence: "contradiction"}
	var why func(v *verdict.Verdict, r reach) []verdict.Step
	o, chain := f.inputs.trace(f.Func, in.Args[0])
	switch test, widening := f.signTest(in.Dst()), f.onlyUser(in.Dst()); {
	case test != nil:
		why = func(*verdict.Verdict, reach) []verdict.Step {
			return f.step(test, "expects a negative result, which "+f.typeName(in.Dst())+" cannot hold")
		}
	case f.modular(in.Dst()):
		return candidate{}, false
	case f.widens(widening) && f.shape(widening.Dst()).Signed && !f.isConstant(in.Args[1]):
		if f.ordered(in.Args[0]) || f.ordered(in.Args[1]) || f.measures(widening.Dst()) || !f.alike(in.Args[0], in.Args[1]) {
			s.level = verdict.Possible
		}
		why = func(*verdict.Verdict, reach) []verdict.Step {
			return f.step(widening, "is then large, and not negative; convert the operands first")
		}
	case o != nil && f.isConstant(in.Args[1]):
		if s.evidence = o.evidence(); f.checkedOtherwise(o, chain) || o.field != nil {
			s.level = verdict.Possible
		}
		why = func(*verdict.Verdict, reach) []verdict.Step { return f.originSteps(o) }
	case f.isConstant(in.Args[1]) && f.IsLength(in.Args[0]) && !f.ordered(in.Args[0]):
		if s.evidence = "empty length"; !slices.ContainsFunc(f.uses().Instrs(in.Dst()), isOrder) {
			s.level = verdict.Possible
		}
		why = func(*verdict.Verdict, reach) []verdict.Step {
			return f.step(f.Regs[f.Unconverted(in.Args[0])].Def, "may be less than "+f.name(in.Args[1]))
		}
	case f.ordered(in.Args[0]):
		s.evidence = summary.Guard.String()
		why = func(v *verdict.Verdict, r reach) []verdict.Step {
			steps := f.weakGuard(in, r)
			if steps == nil {
				v.Level = verdict.Unproven
			}
			return steps
		}
	default:
		return candidate{}, false
	}
	s.explain = func(v *verdict.Verdict, r reach) {
		v.Message = fmt.Sprintf("%s may go below zero, and wrap around in %s", f.locate(v, in), f.typeName(in.Dst()))
		v.Trace = why(v, r)
	}
	return s, true
}

// signTest returns an instruction that tests the difference r for being
// negative, or clamps it at zero. There is none if r also meets an upper limit,
// which catches a wrapped value.
func (f *function) signTest(r ir.Reg) (test *ir.Instr) {
	x, y := f.Regs[r].Def.Args[0], f.Regs[r].Def.Args[1]
	for _, in := range f.uses().Instrs(r) {
		if !isOrder(in) && in.Op != ir.OpMax {
			continue
		}
		if c, ok := f.IntConst(other(in, r)); !ok || c != 0 {
			return nil
		}
		strict := in.Op == ir.OpMax || is(in, token.LSS, token.GEQ) == (in.Args[0] == r)
		// r > 0 and r <= 0 make sense for operands that are known to be in order.
		if test == nil && (strict || !f.ordered(x) && f.alike(x, y)) {
			test = in
		}
	}
	return test
}

// modular reports whether r is used in ways for which wrapping is the point:
// its bits, a range test like c-'0' <= 9, or a signed reading of the same size.
func (f *function) modular(r ir.Reg) bool {
	return slices.ContainsFunc(f.uses().Instrs(r), func(in *ir.Instr) bool {
		return isBitwise(in) || is(in, token.REM) || isOrder(in) && f.isConstant(other(in, r)) ||
			in.Op == ir.OpConvert && in.Dst() != ir.NoReg && f.shape(in.Dst()).Class == ir.Int && !f.widens(in)
	})
}

// ordered reports whether the function compares the size of r, or of another load of the same field.
func (f *function) ordered(r ir.Reg) bool {
	r = f.Unconverted(r)
	field := fieldOf(f.Func, r)
	for in := range f.Func.Instructions() {
		if isOrder(in) && slices.ContainsFunc(in.Args, func(arg ir.Reg) bool {
			arg = f.Unconverted(arg)
			return arg == r || field != nil && fieldOf(f.Func, arg) == field
		}) {
			return true
		}
	}
	return false
}

// alike reports whether x and y are stored quantities that come from different
// places. Two fields of one value, such as its start and its end, are usually kept in order.
func (f *function) alike(x, y ir.Reg) bool {
	holder := func(r ir.Reg) (ir.Reg, bool) {
		def := f.Regs[r].Def
		if def == nil {
			return r, f.Regs[r].Kind == ir.RegParam
		}
		if fieldOf(f.Func, r) == nil {
			return r, false
		}
		for def != nil && (def.Op == ir.OpLoad || def.Op == ir.OpField || def.Op == ir.OpFieldAddr) {
			r = def.Args[0]
			def = f.Regs[r].Def
		}
		return r, true
	}
	a, storedA := holder(x)
	b, storedB := holder(y)
	return storedA && storedB && a != b
}

// measures reports whether r serves as an index or a size, which is not meant to be negative.
func (f *function) measures(r ir.Reg) bool {
	return slices.ContainsFunc(f.uses().Instrs(r), func(in *ir.Instr) bool { return in.Op == ir.OpCheck })
}

// weakGuard returns the trace of a test that bounds the difference, but not at zero, or nil if there is none.
func (f *function) weakGuard(in *ir.Instr, r reach) (steps []verdict.Step) {
	_, constant := r.y.Const()
	related := r.result.Lo > interval.Sub(r.x, r.y).Lo
	if !related && !(constant && r.x.Lo > 0) && r.result.Hi >= 0 {
		return nil
	}
	f.Explore(f.Func, func(v machine.View, at *ir.Instr) {
		if at != in || steps != nil {
			return
		}
		d := v.Diff(in.Args[0], in.Args[1])
		tag := d.LoTag
		if d.Hi < 0 {
			tag = d.HiTag
		}
		if d.Lo < 0 && summary.KindOf(tag) == summary.Guard && !summary.IsWeak(tag) {
			steps = f.Origin(f.Func, tag)
		}
	})
	return steps
}
