package uninit

import (
	"cmp"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// reliesOnZero reports whether the code treats the zero value as a value like any other.
func (v *variable) reliesOnZero() bool {
	switch t := v.Type().Underlying().(type) {
	case *types.Slice:
		return true
	case *types.Basic:
		if t.Info()&types.IsBoolean != 0 {
			return true
		}
	}
	return ir.IsError(v.Type()) || slices.ContainsFunc(v.reads, v.isZeroTest)
}

func (v *variable) isZeroTest(read inspector.Cursor) bool {
	switch parent := read.Parent().Node().(type) {
	case *ast.TypeAssertExpr:
		_, commaOk := v.info.TypeOf(parent).(*types.Tuple)
		return commaOk || parent.Type == nil
	case *ast.CallExpr:
		return types.ExprString(parent.Fun) == "len"
	case *ast.SelectorExpr:
		return parent.Sel.Name == "IsZero" || parent.Sel.Name == "IsValid"
	case *ast.BinaryExpr:
		return parent.Op.Precedence() == token.EQL.Precedence() && (v.isZero(parent.X) || v.isZero(parent.Y))
	}
	return false
}

func (v *variable) isZero(e ast.Expr) bool {
	tv := v.info.Types[e]
	if tv.Value == nil {
		return tv.IsNil()
	}
	text := tv.Value.ExactString()
	return text == "0" || tv.Value.Kind() == constant.String && text == `""`
}

// assess picks the read to report, and says how likely it is to be a mistake, and why.
func (v *variable) assess() (ast.Node, verdict.Level, verdict.Step) {
	why := verdict.Step{Pos: v.writes[0].Node().Pos(), Text: v.Name() + " is assigned here, but not on every path"}
	gap, overlooked := v.gap()
	if gap != nil {
		why = *gap
	}
	if (overlooked || len(v.writes) == 1) && !slices.ContainsFunc(v.writes, v.inLoop) {
		for _, read := range v.early {
			// Where several branches compute a number or text, zero is hardly meant; nil may mean "none".
			harmful := v.needsValue(read) || overlooked && zeroName(v.Type()) != "nil" && !isEnum(v.Type())
			if harmful && !v.guarded(read) && (overlooked || !v.exitsBefore(read)) {
				return read.Node(), verdict.Likely, why
			}
		}
	}
	return v.early[0].Node(), verdict.Possible, why
}

// exitsBefore reports whether a statement between the one that assigns v and
// that of read may jump away, and so may end the path on which v has no value.
func (v *variable) exitsBefore(read inspector.Cursor) bool {
	for c := range read.Enclosing() {
		if _, ok := c.Node().(ast.Stmt); !ok {
			continue
		}
		for prev, ok := c.PrevSibling(); ok && prev.Node().Pos() > v.writes[0].Node().Pos(); prev, ok = prev.PrevSibling() {
			for range prev.Preorder((*ast.ReturnStmt)(nil), (*ast.BranchStmt)(nil)) {
				return true
			}
		}
		break
	}
	return false
}

// within reports whether a construct of the given kinds lies around c and in the scope of v.
func (v *variable) within(c inspector.Cursor, kinds ...ast.Node) bool {
	for outer := range c.Enclosing(kinds...) {
		return outer.Node().Pos() > v.Pos()
	}
	return false
}

// inLoop reports whether a loop assigns v, as a search does. It may well run at least once.
func (v *variable) inLoop(write inspector.Cursor) bool {
	return v.within(write, (*ast.ForStmt)(nil), (*ast.RangeStmt)(nil))
}

// guarded reports whether a read has a condition of its own, which may imply that v was assigned.
func (v *variable) guarded(read inspector.Cursor) bool {
	return v.within(read, (*ast.BlockStmt)(nil), (*ast.CaseClause)(nil), (*ast.CommClause)(nil))
}

// needsValue reports whether zero makes the operation at read panic, or wipes out a product.
func (v *variable) needsValue(read inspector.Cursor) bool {
	kind, _ := read.ParentEdge()
	switch parent := read.Parent().Node().(type) {
	case *ast.StarExpr:
		return true
	case *ast.CallExpr:
		return kind == edge.CallExpr_Fun
	case *ast.BinaryExpr:
		return parent.Op == token.MUL || kind == edge.BinaryExpr_Y && (parent.Op == token.QUO || parent.Op == token.REM)
	case *ast.AssignStmt:
		return parent.Tok == token.MUL_ASSIGN || parent.Tok == token.QUO_ASSIGN || parent.Tok == token.REM_ASSIGN
	case *ast.SelectorExpr:
		_, pointer := v.Type().Underlying().(*types.Pointer)
		return types.IsInterface(v.Type()) || pointer && v.info.Selections[parent].Kind() == types.FieldVal
	case *ast.IndexExpr:
		_, isMap := v.Type().Underlying().(*types.Map)
		target, _ := read.Parent().ParentEdge()
		return isMap && target == edge.AssignStmt_Lhs
	}
	return false
}

func inSourceOrder(cursors []inspector.Cursor) {
	slices.SortFunc(cursors, func(a, b inspector.Cursor) int { return cmp.Compare(a.Index(), b.Index()) })
}
