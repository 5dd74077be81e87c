package overflow

import (
	"fmt"
	"go/token"
	"math/bits"
	"slices"

	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// lateWidening suspects narrow arithmetic whose result is then widened or
// divided. Either step makes sense only for the true result, and not for its low bits.
func (f *function) lateWidening(in *ir.Instr) (candidate, bool) {
	if in.Token == token.SUB || f.mixesBits(in) {
		return candidate{}, false
	}
	widening, division := f.fate(in)
	if widening == nil && (division == nil || f.shape(in.Dst()).Bits > 16) {
		return candidate{}, false
	}
	s := candidate{level: verdict.Possible, evidence: "contradiction"}
	if f.outgrows(in, widening) {
		s.level = verdict.Likely
	}
	s.explain = func(v *verdict.Verdict, r reach) {
		text, next := f.locate(v, in), "divided"
		if widening != nil {
			text, next = f.operandText(widening), "widened to "+f.typeName(widening.Dst())
			f.locate(v, widening)
			if s.level == verdict.Likely { // otherwise the code may well be meant to wrap
				v.Fix = f.widenOperands(widening)
			}
		}
		v.Message = fmt.Sprintf("%s may overflow %s before it is %s", text, f.typeName(in.Dst()), next)
		limits := state.IntType(f.shape(in.Dst())).Range()
		beyond := fmt.Sprintf("above %d", limits.Hi)
		if !r.above {
			beyond = fmt.Sprintf("below %d", limits.Lo)
		}
		v.Trace = f.step(in, fmt.Sprintf("is computed in %s, and nothing keeps it from going %s", f.typeName(in.Dst()), beyond))
	}
	return s, true
}

// fate follows the result of in through further arithmetic, for as long as it has no other use.
func (f *function) fate(in *ir.Instr) (widening, division *ir.Instr) {
	for r := in.Dst(); r != ir.NoReg; {
		switch user := f.onlyUser(r); {
		case f.widens(user):
			if f.masked(user.Dst()) || f.isAddress(user.Dst()) {
				return nil, division
			}
			return user, division
		case is(user, token.QUO) && user.Args[0] == r:
			division, r = user, user.Dst()
		case is(user, token.ADD, token.MUL):
			r = user.Dst()
		default:
			return nil, division
		}
	}
	return nil, division
}

// fromCall reports whether r is computed from the result of a call, whose range may be far less than is known.
func (f *function) fromCall(r ir.Reg) bool {
	const maxSteps = 8
	work := []ir.Reg{r}
	for i := 0; i < len(work) && i < maxSteps; i++ {
		if def := f.Regs[work[i]].Def; is(def, token.ADD, token.MUL) {
			work = append(work, def.Args...)
		} else if def != nil && def.Op == ir.OpCall {
			return true
		}
	}
	return false
}

// masked reports whether only some bits of r matter.
func (f *function) masked(r ir.Reg) bool {
	return f.usedBy(r, token.AND, token.XOR, token.SHR, token.REM)
}

// mixesBits reports whether in looks like a step of a hash: an operand is a
// large constant that is no unit of measure, or comes from an exclusive or.
func (f *function) mixesBits(in *ir.Instr) bool {
	return slices.ContainsFunc(in.Args, func(r ir.Reg) bool {
		c, ok := f.IntConst(r)
		return ok && c > 1<<12 && !isUnit(c) || is(f.Regs[r].Def, token.XOR)
	})
}

// isUnit reports whether c is a round number, in decimal or in binary.
func isUnit(c int64) bool { return c%100 == 0 || c%60 == 0 || bits.OnesCount64(uint64(c)) == 1 }

// outgrows reports whether ordinary values can make in wrap. That is so for
// 8 and 16 bits. For 32 it takes a change of unit, or the product of two
// quantities, and a widening that asks for 64 bits and not just for an index.
func (f *function) outgrows(in, widening *ir.Instr) bool {
	factor, scaled := f.IntConst(in.Args[1])
	if !scaled && in.Token != token.SHL {
		factor, scaled = f.IntConst(in.Args[0])
	}
	if f.shape(in.Dst()).Bits <= 16 {
		switch in.Token {
		case token.ADD:
			return !scaled
		case token.SHL:
			return scaled && factor >= int64(f.shape(in.Dst()).Bits)
		}
		const leastPercent = 100
		return widening != nil || !scaled || f.shape(in.Dst()).Bits == 8 || factor >= leastPercent
	}
	if f.isWordSized(widening.Dst()) && !scaled {
		return false
	}
	const leastUnit = 1000
	switch in.Token {
	case token.MUL:
		return factor >= leastUnit || !scaled && !slices.ContainsFunc(in.Args, f.fromCall)
	case token.SHL:
		return scaled && factor%10 == 0 && !f.usedBy(widening.Dst(), token.OR)
	}
	// A sum that is widened to be compared is a check of bounds, which wrapping defeats.
	return !scaled && f.usedBy(widening.Dst(), token.LSS, token.LEQ, token.GTR, token.GEQ)
}
