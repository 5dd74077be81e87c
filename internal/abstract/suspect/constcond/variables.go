package constcond

// This file has the mistakes in what a condition tests.

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/source"
	"github.com/absvet/absvet/internal/verdict"
)

// wrongError finds a test of an error that is known to be nil, straight after a
// call whose own error goes elsewhere and is not looked at.
func (c *condition) wrongError() *mistake {
	subject, ok := c.expr.X.(*ast.Ident)
	test, isIf := c.path[0].(*ast.IfStmt)
	if !ok || !isIf || !ir.IsError(c.Program.Info.TypeOf(subject)) || !c.Program.Info.Types[c.expr.Y].IsNil() || c.value != (c.expr.Op == token.EQL) {
		return nil
	}
	var call ast.Expr
	switch s := before(c.path[1], test).(type) {
	case *ast.ExprStmt:
		call = s.X
	case *ast.AssignStmt:
		if !assigns(s, subject) {
			call = s.Rhs[0]
		}
	}
	if call, ok := call.(*ast.CallExpr); ok && returnsError(c.Program.Info.TypeOf(call)) {
		return c.blame(subject.Name+" is not the error of "+source.Text(call.Fun),
			verdict.Step{Pos: call.Pos(), Text: "the error of this call is not assigned to " + subject.Name})
	}
	return nil
}

// wrongVariable finds a guard that was copied and not adapted. It cannot fire,
// and it either repeats the statement before, or follows the assignment of a
// variable of the same type that nothing tests.
func (c *condition) wrongVariable() *mistake {
	test, ok := c.path[0].(*ast.IfStmt)
	if !ok || c.value || panics(test.Body.List) || c.configured(c.expr) || c.decidedByType() {
		return nil
	}
	subject := c.subject()
	switch before := before(c.path[1], test).(type) {
	case *ast.IfStmt:
		if types.ExprString(before.Cond) == types.ExprString(c.expr) && before.Else == nil && len(before.Body.List) > 0 {
			if _, leaves := before.Body.List[len(before.Body.List)-1].(*ast.ReturnStmt); leaves {
				return c.blame("it repeats the test before it", verdict.Step{Pos: before.Pos(), Text: "this test has dealt with the case"})
			}
		}
	case *ast.AssignStmt:
		for _, target := range before.Lhs {
			t := c.Program.Info.TypeOf(target)
			if t != nil && types.Identical(t, c.Program.Info.TypeOf(subject)) && !mentions(before, subject) && !c.testedAfter(target) {
				return c.blame("was "+source.Text(target)+" meant?", verdict.Step{Pos: target.Pos(), Text: source.Text(target) + " is assigned here, and never tested"})
			}
		}
	}
	return nil
}

// subject returns what the comparison is about: its left side, or the operand of len there.
func (c *condition) subject() ast.Expr {
	if call, ok := c.expr.X.(*ast.CallExpr); ok && types.ExprString(call.Fun) == "len" {
		return call.Args[0]
	}
	return c.expr.X
}

// testedAfter reports whether a later comparison in the same block mentions e.
func (c *condition) testedAfter(e ast.Expr) bool {
	for n := range ast.Preorder(c.path[1]) {
		if test, ok := n.(*ast.BinaryExpr); ok && test.Pos() > e.Pos() && test.Op.Precedence() == token.EQL.Precedence() && mentions(test, e) {
			return true
		}
	}
	return false
}

// mentions reports whether n contains an expression with the text of e.
func mentions(n ast.Node, e ast.Expr) bool {
	text := types.ExprString(e)
	for part := range ast.Preorder(n) {
		if part, ok := part.(ast.Expr); ok && types.ExprString(part) == text {
			return true
		}
	}
	return false
}

func assigns(s *ast.AssignStmt, e ast.Expr) bool {
	return slices.ContainsFunc(s.Lhs, func(target ast.Expr) bool { return types.ExprString(target) == types.ExprString(e) })
}

// before returns the statement that runs just before the condition of test, or nil.
func before(parent ast.Node, test *ast.IfStmt) ast.Stmt {
	if test.Init != nil {
		return test.Init
	}
	return previous(parent, test)
}

// previous returns the statement before s in a block or clause, or nil.
func previous(parent ast.Node, s ast.Stmt) ast.Stmt {
	var list []ast.Stmt
	switch parent := parent.(type) {
	case *ast.BlockStmt:
		list = parent.List
	case *ast.CaseClause:
		list = parent.Body
	case *ast.CommClause:
		list = parent.Body
	}
	if i := slices.Index(list, s); i > 0 {
		return list[i-1]
	}
	return nil
}

func returnsError(results types.Type) bool {
	if tuple, ok := results.(*types.Tuple); ok {
		return tuple.Len() > 0 && ir.IsError(tuple.At(tuple.Len()-1).Type())
	}
	return ir.IsError(results)
}

// shadowed finds a test of a variable that kept its first value, because an
// inner declaration of the same name took the assignment that was meant for it.
func (c *condition) shadowed() *mistake {
	for i, operand := range []ast.Expr{c.expr.X, c.expr.Y} {
		name, _ := operand.(*ast.Ident)
		v, ok := c.Program.Info.Uses[name].(*types.Var)
		if !ok || v.Parent() == nil || c.Regs[c.in.Args[i]].Kind != ir.RegConst {
			continue
		}
		if inner := redeclaration(v.Parent(), v, name.Pos()); inner != nil {
			return c.blame(v.Name()+" is never assigned", verdict.Step{Pos: inner.Pos(), Text: "this declares another " + v.Name()})
		}
	}
	return nil
}

// redeclaration returns a variable like v that a scope inside outer declares between v and end, or nil.
func redeclaration(outer *types.Scope, v *types.Var, end token.Pos) types.Object {
	for scope := range outer.Children() {
		inner, ok := scope.Lookup(v.Name()).(*types.Var)
		if ok && inner.Kind() == types.LocalVar && v.Pos() < inner.Pos() && inner.Pos() < end && types.Identical(inner.Type(), v.Type()) {
			return inner
		}
		if inner := redeclaration(scope, v, end); inner != nil {
			return inner
		}
	}
	return nil
}

// comparesItself finds x == x and the like, where one side was meant to be another value.
func (c *condition) comparesItself() *mistake {
	if types.ExprString(c.expr.X) != types.ExprString(c.expr.Y) || c.Regs[c.in.Args[0]].Shape.Class == ir.Float { // a test for NaN
		return nil
	}
	return c.blame("both sides are the same")
}

// justCleared finds a test of a variable that the statement before has reset, where the test was meant to come first.
func (c *condition) justCleared() *mistake {
	_, around := c.chain(token.LAND)
	test, ok := around[0].(*ast.IfStmt)
	if !ok || c.value || panics(test.Body.List) {
		return nil
	}
	subject := c.subject()
	text := types.ExprString(subject)
	for s := previous(around[1], test); s != nil; s = previous(around[1], s) {
		reset, ok := s.(*ast.AssignStmt)
		if !ok {
			break
		}
		for i, target := range reset.Lhs {
			if types.ExprString(target) != text {
				continue
			}
			if reset.Tok != token.ASSIGN || len(reset.Rhs) != len(reset.Lhs) || !c.isZeroLiteral(reset.Rhs[i]) {
				return nil
			}
			return c.blame(source.Text(subject)+" has just been reset", verdict.Step{Pos: reset.Pos(), Text: "it is reset here"})
		}
	}
	return nil
}

// isZeroLiteral reports whether e is nil, 0, "" or a slice cut down to nothing.
func (c *condition) isZeroLiteral(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.BasicLit:
		return e.Value == "0" || e.Value == `""`
	case *ast.SliceExpr:
		return e.High != nil && c.isZeroLiteral(e.High)
	}
	return c.Program.Info.Types[e].IsNil()
}
