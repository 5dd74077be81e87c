package constcond

// This file has the mistakes about which numbers a value can be.

import (
	"go/ast"
	"go/constant"
	"go/token"

	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/source"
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

// decidedByNeighbour decides a comparison of a float with a constant by the
// one that it is joined to, as in x < 0 && x > 1. No domain keeps the ranges of floats.
func (c *condition) decidedByNeighbour() (value, ok bool) {
	joint, ok := c.path[0].(*ast.BinaryExpr)
	if !ok || joint.Y != c.expr || joint.Op != token.LAND && joint.Op != token.LOR {
		return false, false
	}
	first, ok := joint.X.(*ast.BinaryExpr)
	if !ok || !c.sharesSubject(first) || hasCall(c.expr.X) {
		return false, false
	}
	a, b := c.Program.Info.Types[first.Y].Value, c.Program.Info.Types[c.expr.Y].Value
	if a == nil || b == nil || a.Kind() == constant.Complex || b.Kind() == constant.Complex {
		return false, false
	}
	// Both tests are constant between and beyond the two bounds, so one point of each part will do.
	value = joint.Op == token.LOR
	one, half := constant.MakeInt64(1), constant.MakeFloat64(0.5)
	for _, x := range []constant.Value{
		a, b, constant.BinaryOp(constant.BinaryOp(a, token.ADD, b), token.MUL, half),
		constant.BinaryOp(a, token.SUB, one), constant.BinaryOp(a, token.ADD, one),
		constant.BinaryOp(b, token.SUB, one), constant.BinaryOp(b, token.ADD, one),
	} {
		if constant.Compare(x, first.Op, a) != value && constant.Compare(x, c.expr.Op, b) != value {
			return false, false
		}
	}
	// x < 0 || x >= 0 is a way to say "not NaN".
	return value, !value || constant.Compare(a, token.NEQ, b)
}

func hasCall(e ast.Expr) bool {
	for n := range ast.Preorder(e) {
		if _, ok := n.(*ast.CallExpr); ok {
			return true
		}
	}
	return false
}

// impossibleMask finds flags&4 == 1 and flags|4 != 0.
func (c *condition) impossibleMask() *mistake {
	bits, ok := ast.Unparen(c.expr.X).(*ast.BinaryExpr)
	if !ok || c.configured(c.expr) || c.Program.Info.Types[c.expr.Y].Value == nil {
		return nil
	}
	if _, ok := c.decidedByMask(c.in); ok && c.Program.Info.Types[bits.Y].Value != nil && constant.Sign(c.Program.Info.Types[bits.Y].Value) != 0 {
		return c.blame("the mask clears a bit of " + source.Text(c.expr.Y))
	}
	if bits.Op == token.OR && c.Program.Info.Types[bits.Y].Value != nil {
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
	e, text := c.Source.Expr(in.Pos)
	if e == nil {
		return nil
	}
	return c.blame("the range check comes too late", verdict.Step{Pos: e.Pos(), Text: text + " " + how})
}

// testsSign reports whether the comparison is x < 0 or x >= 0.
func (c *condition) testsSign() bool {
	bound := c.Program.Info.Types[c.expr.Y].Value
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
	bound, shape := c.Program.Info.Types[c.expr.Y].Value, c.Regs[r].Shape
	if bound == nil || shape.Class != ir.Int || c.expr.Op == token.EQL || c.expr.Op == token.NEQ {
		return false
	}
	limits := state.IntType(shape).Range()
	return constant.Compare(constant.MakeInt64(limits.Lo), c.expr.Op, bound) == constant.Compare(constant.MakeInt64(limits.Hi), c.expr.Op, bound)
}
