package constcond

// This file has the mistakes about which numbers a value can be.

import (
	"go/ast"
	"go/constant"
	"go/token"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/source"
	"github.com/absvet/absvet/internal/state"
	"github.com/absvet/absvet/internal/verdict"
)

// decidedByMask decides x&m == c if c has a bit that m clears. Ranges cannot show that.
func (f *function) decidedByMask(in *ir.Instr) (value, ok bool) {
	masked, want := f.Regs[in.Args[0]].Def, f.Regs[in.Args[1]].Const
	if in.Token != token.EQL && in.Token != token.NEQ || want == nil || masked == nil || masked.Op != ir.OpBinary || masked.Token != token.AND {
		return false, false
	}
	for _, r := range masked.Args {
		if mask := f.Regs[r].Const; mask != nil && constant.Sign(constant.BinaryOp(constant.ToInt(want), token.AND_NOT, constant.ToInt(mask))) != 0 {
			return in.Token == token.NEQ, true
		}
	}
	return false, false
}

// impossibleMask finds flags&4 == 1 and flags|4 != 0.
func (c *condition) impossibleMask() *mistake {
	bits, ok := ast.Unparen(c.expr.X).(*ast.BinaryExpr)
	if !ok || c.configured(c.expr) || c.TypesInfo.Types[c.expr.Y].Value == nil {
		return nil
	}
	if _, ok := c.decidedByMask(c.in); ok && c.TypesInfo.Types[bits.Y].Value != nil && constant.Sign(c.TypesInfo.Types[bits.Y].Value) != 0 {
		return c.blame("the mask clears a bit of " + source.Text(c.expr.Y))
	}
	if bits.Op == token.OR && c.TypesInfo.Types[bits.Y].Value != nil {
		return c.blame("was & meant?")
	}
	return nil
}

// lengthSign finds len(s) >= 0 and len(s) < 0, which were meant to test for emptiness.
func (c *condition) lengthSign() *mistake {
	length := c.Regs[c.in.Args[0]].Def
	_, direct := c.expr.X.(*ast.CallExpr)
	if !direct || length == nil || length.Op != ir.OpLen || !c.testsSign() || c.isHalfOfRangeCheck() {
		return nil
	}
	return c.blame("a length is never negative")
}

// lateRangeCheck finds a test for values that a conversion or a narrow operation has already lost.
func (c *condition) lateRangeCheck() *mistake {
	if !c.decidedByType() || c.configured(c.expr) {
		return nil
	}
	r := c.in.Args[0]
	for def := c.Regs[r].Def; def != nil; def = c.Regs[r].Def {
		shape := c.Regs[r].Shape
		if def.Op == ir.OpBinary && (def.Token == token.ADD || def.Token == token.MUL) && !c.testsSign() && !c.isHalfOfRangeCheck() {
			return c.lostAt(def, "has already wrapped around")
		}
		if def.Op != ir.OpConvert && def.Op != ir.OpCopy {
			break
		}
		r = def.Args[0]
		from := c.Regs[r].Shape
		if from.Class == ir.Int && !state.Fits(state.IntType(from).Range(), state.IntType(from), state.IntType(shape)) {
			if c.testsSign() && (!from.Signed || c.isHalfOfRangeCheck()) {
				break
			}
			return c.lostAt(def, "has already lost such values")
		}
	}
	return nil
}

func (c *condition) lostAt(in *ir.Instr, how string) *mistake {
	e, text := c.Engine.Source.Expr(in.Pos)
	if e == nil {
		return nil
	}
	return c.blame("the range check comes too late", verdict.Step{Pos: e.Pos(), Text: text + " " + how})
}

// testsSign reports whether the comparison is x < 0 or x >= 0.
func (c *condition) testsSign() bool {
	bound := c.TypesInfo.Types[c.expr.Y].Value
	return (c.expr.Op == token.LSS || c.expr.Op == token.GEQ) && bound != nil && bound.ExactString() == "0"
}

// isHalfOfRangeCheck reports whether another test of the same value stands beside this one, as in n < 0 || n > limit.
func (c *condition) isHalfOfRangeCheck() bool {
	for _, op := range [...]token.Token{token.LAND, token.LOR} {
		whole, _ := c.chain(op)
		for _, e := range operands(whole, op) {
			if e != ast.Expr(c.expr) && mentions(e, c.expr.X) {
				return true
			}
		}
	}
	return false
}

// decidedByType reports whether the comparison orders an integer against a
// constant at or beyond an end of the narrowest type that it has passed through.
func (c *condition) decidedByType() bool {
	r := c.in.Args[0]
	for def := c.Regs[r].Def; def != nil && def.Op == ir.OpConvert && c.Regs[def.Args[0]].Shape.Class == ir.Int &&
		c.Regs[def.Args[0]].Shape.Bits < c.Regs[r].Shape.Bits; def = c.Regs[r].Def {
		r = def.Args[0]
	}
	bound, shape := c.TypesInfo.Types[c.expr.Y].Value, c.Regs[r].Shape
	if bound == nil || shape.Class != ir.Int || c.expr.Op == token.EQL || c.expr.Op == token.NEQ {
		return false
	}
	limits := state.IntType(shape).Range()
	return constant.Compare(constant.MakeInt64(limits.Lo), c.expr.Op, bound) == constant.Compare(constant.MakeInt64(limits.Hi), c.expr.Op, bound)
}
