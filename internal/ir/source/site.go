package source

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// A Site is the source of an operation. Operands that it lacks are "".
type Site struct {
	// Pos is where a diagnostic points: the start of the expression, unless that
	// is not on the line that a panic would name.
	Pos, End token.Pos
	Text     string // the whole expression
	// X is what is dereferenced, indexed, sliced, converted, called, closed, divided or shifted.
	// It spells out embedded fields, as in p.Base for p.name.
	X              string
	Index          string   // the index, key, divisor or shift count
	Low, High, Max string   // the bounds of a slice; for make, the length or size and the capacity
	Expr           ast.Expr // for x /= y, a BinaryExpr that is not in the tree; nil in a wrapper
}

// Operation returns the source of op, which belongs to fn.
func (x *Index) Operation(fn *ir.Func, op ir.Operation) Site {
	path := x.Path(op.Pos)
	if len(path) == 0 {
		return Site{Pos: fn.Pos, End: fn.Pos, Text: fn.Short, X: "the receiver"}
	}
	site := Site{Expr: operationExpr(path, op)}
	if site.Expr == nil {
		return Site{Pos: op.Pos, End: op.Pos}
	}
	site.Pos, site.End, site.Text = site.Expr.Pos(), site.Expr.End(), Text(site.Expr)
	anchor := op.Pos
	switch e := site.Expr.(type) {
	case *ast.StarExpr:
		site.X = Text(e.X)
	case *ast.SelectorExpr:
		site.X = x.receiver(e, op)
		if stmt, _ := innermost[*ast.AssignStmt](path); stmt == nil || !slices.Contains(stmt.Lhs, site.Expr) {
			anchor = e.X.End() // a read fails on the line of the dot
		}
	case *ast.IndexExpr:
		site.X, site.Index = container(e.X, op), Text(e.Index)
	case *ast.SliceExpr:
		site.X, site.Low, site.High, site.Max = container(e.X, op), Text(e.Low), Text(e.High), Text(e.Max)
	case *ast.TypeAssertExpr:
		site.X = Text(e.X)
	case *ast.BinaryExpr:
		site.X, site.Index = Text(e.X), Text(e.Y)
		if stmt, _ := innermost[*ast.AssignStmt](path); stmt != nil && stmt.TokPos == e.OpPos {
			site.Text, anchor = site.X+" "+stmt.Tok.String()+" "+site.Index, e.OpPos
		}
	case *ast.CallExpr:
		x.callOperands(&site, e, op)
		if sel := x.methodSelector(e); sel != nil && op.Kind == ir.KindDeref {
			anchor = sel.X.End()
		}
	}
	if loop, ok := path[0].(*ast.RangeStmt); ok {
		site.Text, site.X = "range "+Text(loop.X), Text(loop.X)
	} else if site.X == "" && op.Kind != ir.KindMake {
		site.X = site.Text
	}
	site.Pos = x.onLine(site.Pos, anchor)
	return site
}

// onLine returns start if it is on the line of anchor, and otherwise anchor.
func (x *Index) onLine(start, anchor token.Pos) token.Pos {
	if file := x.prog.Fset.File(anchor); file.PositionFor(start, false).Line != file.PositionFor(anchor, false).Line {
		return anchor
	}
	return start
}

func operationExpr(path []ast.Node, op ir.Operation) ast.Expr {
	if _, isBinary := path[0].(*ast.BinaryExpr); !isBinary && (op.Kind == ir.KindDivide || op.Kind == ir.KindShift) {
		if stmt, _ := innermost[*ast.AssignStmt](path); stmt != nil {
			return &ast.BinaryExpr{X: stmt.Lhs[0], OpPos: stmt.TokPos, Op: stmt.Tok + token.ADD - token.ADD_ASSIGN, Y: stmt.Rhs[0]}
		}
	}
	switch n := path[0].(type) {
	case *ast.RangeStmt:
		return n.X
	case *ast.Ident:
		if sel, ok := path[1].(*ast.SelectorExpr); ok && sel.Sel == n {
			return sel
		}
	}
	e, _ := path[0].(ast.Expr)
	return e
}

func (x *Index) callOperands(site *Site, call *ast.CallExpr, op ir.Operation) {
	arg := func(i int) string {
		if i >= len(call.Args) {
			return ""
		}
		return Text(call.Args[i])
	}
	switch sel := x.methodSelector(call); {
	case op.Kind == ir.KindMake:
		site.Low, site.High = arg(1), arg(2)
	case op.Kind == ir.KindToArray, op.Kind == ir.KindCloseNil:
		site.X = arg(0)
	case sel != nil:
		site.X = x.receiver(sel, op)
	default:
		site.X = Text(call.Fun)
	}
}

// methodSelector returns the function of call, if it is a method with its receiver.
func (x *Index) methodSelector(call *ast.CallExpr) *ast.SelectorExpr {
	if e, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr); ok {
		if sel := x.prog.Info.Selections[e]; sel != nil && sel.Kind() == types.MethodVal {
			return e
		}
	}
	return nil
}

// receiver returns the operand of e, followed by the embedded fields that lead to what op uses.
func (x *Index) receiver(e *ast.SelectorExpr, op ir.Operation) string {
	sel := x.prog.Info.Selections[e]
	if sel == nil || op.Embedded == 0 {
		if _, isStruct := ir.Core(x.prog.Info.TypeOf(e.X)).(*types.Struct); isStruct {
			return container(e.X, op)
		}
		return Text(e.X)
	}
	text, t := Text(e.X), sel.Recv()
	for _, i := range sel.Index()[:min(int(op.Embedded), len(sel.Index())-1)] {
		if p, ok := ir.Core(t).(*types.Pointer); ok {
			t = p.Elem()
		}
		field := ir.Core(t).(*types.Struct).Field(i)
		text, t = text+"."+field.Name(), field.Type()
	}
	return text
}

// container returns the operand e of op. In (*p).f or (*p)[i] the dereference is that of p.
func container(e ast.Expr, op ir.Operation) string {
	if star, ok := ast.Unparen(e).(*ast.StarExpr); ok && op.Kind == ir.KindDeref {
		return Text(star.X)
	}
	return Text(e)
}

// A Call is the source of a call.
type Call struct {
	Pos, End  token.Pos // Pos is on the line of the opening parenthesis
	Text, Fun string
	// Args has the receiver first, for a method. The arguments of a variadic
	// parameter are listed one by one, and f(g()) lists g() once for each result.
	Args      []string
	Discarded []bool        // for each result, whether it is assigned to _
	Expr      *ast.CallExpr // nil for the call of a range loop's iterator, an init function or a wrapper
}

// Call returns the source of the call instruction at pos.
func (x *Index) Call(pos token.Pos) Call {
	path := x.Path(pos)
	if len(path) == 0 {
		return Call{Pos: pos, End: pos}
	}
	if loop, ok := path[0].(*ast.RangeStmt); ok {
		return Call{Pos: loop.X.Pos(), End: loop.X.End(), Text: "range " + Text(loop.X), Fun: Text(loop.X)}
	}
	e, ok := path[0].(*ast.CallExpr)
	if !ok {
		return Call{Pos: pos, End: pos}
	}
	call := Call{Pos: x.onLine(e.Pos(), pos), End: e.End(), Text: Text(e), Fun: Text(e.Fun), Expr: e}
	if sel := x.methodSelector(e); sel != nil {
		call.Args = append(call.Args, x.receiver(sel, ir.Operation{Kind: ir.KindCall, Embedded: uint8(len(x.prog.Info.Selections[sel].Index()) - 1)}))
		if call.Pos == pos {
			call.Pos = x.onLine(sel.Sel.Pos(), pos)
		}
	}
	for _, arg := range e.Args {
		for range x.arity(arg) {
			call.Args = append(call.Args, Text(arg))
		}
	}
	call.Discarded = make([]bool, x.arity(e))
	for i, target := range targets(path) {
		call.Discarded[i] = isBlank(target)
	}
	return call
}

// arity returns how many values e yields.
func (x *Index) arity(e ast.Expr) int {
	if tuple, ok := x.prog.Info.TypeOf(e).(*types.Tuple); ok {
		return tuple.Len()
	}
	return 1
}
