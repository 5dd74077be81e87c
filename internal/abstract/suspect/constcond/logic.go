package constcond

// This file has the mistakes in how conditions are combined.

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir/source"
	"github.com/absvet/absvet/internal/verdict"
)

// wrongOperator finds a || b where b holds whenever a does not, and a && b where b fails whenever a holds.
func (c *condition) wrongOperator() *mistake {
	op, instead := token.LAND, token.LOR
	if c.value {
		op, instead = instead, op
	}
	whole, _ := c.chain(op)
	for _, earlier := range operands(whole, op) {
		if earlier.Pos() < c.expr.Pos() && c.sharesSubject(earlier) {
			return &mistake{whole, "was " + instead.String() + " meant?", []verdict.Step{decides(earlier, !c.value, c)}}
		}
	}
	return nil
}

// takenEarlier finds a branch of an else-if chain or a switch whose cases all go to an earlier branch.
func (c *condition) takenEarlier() *mistake {
	whole, around := c.chain(token.LAND)
	if c.value || len(around) < 3 {
		return nil
	}
	var earlier []ast.Expr
	switch branch := around[0].(type) {
	case *ast.IfStmt:
		for i := 1; i < len(around) && !panics(branch.Body.List); i++ {
			outer, ok := around[i].(*ast.IfStmt)
			if !ok || outer.Else != around[i-1] {
				break
			}
			earlier = append(earlier, outer.Cond)
		}
	case *ast.CaseClause:
		for _, clause := range around[1].(*ast.BlockStmt).List {
			if clause.Pos() < branch.Pos() && !panics(branch.Body) {
				earlier = append(earlier, clause.(*ast.CaseClause).List...)
			}
		}
	}
	for _, cond := range earlier {
		for _, alternative := range operands(cond, token.LOR) {
			if c.sharesSubject(alternative) {
				return &mistake{whole, "an earlier branch takes all such cases", []verdict.Step{decides(alternative, false, c)}}
			}
		}
	}
	return nil
}

func decides(earlier ast.Expr, value bool, c *condition) verdict.Step {
	text := fmt.Sprintf("where %s is %t, %s is %t", source.Text(earlier), value, source.Text(c.expr), c.value)
	return verdict.Step{Pos: earlier.Pos(), Text: text}
}

// chain returns the largest expression that joins the comparison to others by op alone, and the nodes around it.
func (c *condition) chain(op token.Token) (whole ast.Expr, around []ast.Node) {
	whole, around = c.expr, c.path
	for i, n := range c.path {
		if binary, ok := n.(*ast.BinaryExpr); ok && binary.Op == op {
			whole = binary
		} else if _, ok := n.(*ast.ParenExpr); !ok {
			return whole, c.path[i:]
		}
	}
	return whole, around
}

// operands splits e at op.
func operands(e ast.Expr, op token.Token) []ast.Expr {
	if binary, ok := ast.Unparen(e).(*ast.BinaryExpr); ok && binary.Op == op {
		return append(operands(binary.X, op), operands(binary.Y, op)...)
	}
	return []ast.Expr{ast.Unparen(e)}
}

// sharesSubject reports whether e is a comparison of something that c compares too, and may be what decides c.
// It is not if c would be decided anyway, or if e names a constant that may differ between builds.
func (c *condition) sharesSubject(e ast.Expr) bool {
	other, ok := e.(*ast.BinaryExpr)
	if !ok || other.Op.Precedence() != token.EQL.Precedence() || c.decidedByType() || c.configured(other) || c.configured(c.expr) {
		return false
	}
	return slices.ContainsFunc([]ast.Expr{c.expr.X, c.expr.Y}, func(subject ast.Expr) bool {
		tv, text := c.Program.Info.Types[subject], types.ExprString(subject)
		return tv.Value == nil && !tv.IsNil() && (text == types.ExprString(other.X) || text == types.ExprString(other.Y))
	})
}

// panics reports whether a branch does nothing but give up, as an assertion does.
func panics(body []ast.Stmt) bool {
	if len(body) == 0 {
		return false
	}
	last, ok := body[len(body)-1].(*ast.ExprStmt)
	if !ok {
		return false
	}
	call, ok := last.X.(*ast.CallExpr)
	return ok && types.ExprString(call.Fun) == "panic"
}
