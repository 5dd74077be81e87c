package overflow

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// widenOperands returns the fix that turns T(a * b) into T(a) * T(b), or nil if the operand has another form.
func (f *function) widenOperands(widening *ir.Instr) *verdict.Fix {
	call := f.Source.Call(widening.Pos).Expr
	if call == nil {
		return nil
	}
	root, ok := call.Args[0].(*ast.BinaryExpr)
	if !ok || !isArithmetic(root) || !f.distributes(call, root) {
		return nil
	}
	name := types.ExprString(call.Fun)
	open, shut := "", ""
	if f.needsParens(call, root) {
		open, shut = "(", ")"
	}
	// Each edit replaces the gap before a leaf or inserts after it, so no two start at one place.
	fix := &verdict.Fix{Message: "convert the operands to " + name + " first"}
	fix.Edits = []verdict.Edit{{Pos: call.Pos(), End: root.Pos(), Text: open}}
	last := verdict.Edit{Pos: root.End(), End: call.End(), Text: shut}
	for _, leaf := range f.leaves(root) {
		if leaf.Pos() == root.Pos() {
			fix.Edits[0].Text += name + "("
		} else {
			fix.Edits = append(fix.Edits, verdict.Edit{Pos: leaf.Pos(), End: leaf.Pos(), Text: name + "("})
		}
		if leaf.End() == root.End() {
			last.Text = ")" + last.Text
		} else {
			fix.Edits = append(fix.Edits, verdict.Edit{Pos: leaf.End(), End: leaf.End(), Text: ")"})
		}
	}
	fix.Edits = append(fix.Edits, last)
	return fix
}

// distributes reports whether converting the operands of root keeps every result that was right. A negative
// operand has no unsigned form, and an unsigned difference may wrap below zero for a later sum to bring it back.
func (f *function) distributes(call *ast.CallExpr, root *ast.BinaryExpr) bool {
	unsigned := func(e ast.Expr) bool {
		basic, ok := ir.Core(f.Program.Info.TypeOf(e)).(*types.Basic)
		return ok && basic.Info()&types.IsUnsigned != 0
	}
	if !unsigned(root) {
		return !unsigned(call)
	}
	return !slices.ContainsFunc(f.leaves(root), func(leaf ast.Expr) bool {
		switch e := ast.Unparen(leaf).(type) {
		case *ast.BinaryExpr:
			return e.Op == token.SUB
		case *ast.UnaryExpr:
			return e.Op == token.SUB || e.Op == token.XOR
		}
		return false
	})
}

func isArithmetic(e *ast.BinaryExpr) bool {
	return e.Op == token.ADD || e.Op == token.MUL || e.Op == token.QUO || e.Op == token.SHL
}

// leaves returns the operands in e that have a type of their own. A shift count keeps its type.
func (f *function) leaves(e ast.Expr) []ast.Expr {
	if f.isUntyped(e) {
		return nil
	}
	switch binary, ok := ast.Unparen(e).(*ast.BinaryExpr); {
	case !ok || !isArithmetic(binary):
		return []ast.Expr{e}
	case binary.Op == token.SHL && f.isUntyped(binary.X):
		return []ast.Expr{binary.X}
	case binary.Op == token.SHL:
		return f.leaves(binary.X)
	default:
		return append(f.leaves(binary.X), f.leaves(binary.Y)...)
	}
}

// isUntyped reports whether e is made of untyped constants alone.
func (f *function) isUntyped(e ast.Expr) bool {
	untyped := f.Program.Info.Types[e].Value != nil
	for n := range ast.Preorder(e) {
		if name, ok := n.(*ast.Ident); ok && untyped {
			switch obj := f.Program.Info.Uses[name].(type) {
			case *types.PkgName:
			case *types.Const:
				basic, ok := obj.Type().(*types.Basic)
				untyped = ok && basic.Info()&types.IsUntyped != 0
			default:
				untyped = false
			}
		}
	}
	return untyped
}

// needsParens reports whether root would bind less tightly than the conversion that it replaces.
func (f *function) needsParens(call *ast.CallExpr, root *ast.BinaryExpr) bool {
	path := f.Source.Path(call.Lparen)
	switch parent := path[slices.Index(path, ast.Node(call))+1].(type) {
	case *ast.BinaryExpr:
		return parent.Op.Precedence() > root.Op.Precedence() || parent.Op.Precedence() == root.Op.Precedence() && parent.Y == call
	case *ast.UnaryExpr, *ast.SelectorExpr:
		return true
	}
	return false
}
