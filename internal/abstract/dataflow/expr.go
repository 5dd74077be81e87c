package dataflow

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/absvet/absvet/internal/abstract/lattice"
)

// A dependence says what decides the value of an expression.
type dependence struct {
	vars lattice.Set
	// opaque says that two evaluations may differ even so, or have effects.
	opaque bool
}

func (d dependence) and(e dependence) dependence {
	return dependence{d.vars.Join(e.vars), d.opaque || e.opaque}
}

func (d dependence) andMemory() dependence { return d.and(dependence{vars: lattice.SetOf(Memory)}) }

// all adds the steps of each expression that is present.
func (b *builder) all(list ...ast.Expr) (d dependence) {
	for _, e := range list {
		if e != nil {
			d = d.and(b.expr(e))
		}
	}
	return d
}

// expr adds the steps that evaluate e.
func (b *builder) expr(e ast.Expr) dependence {
	e = ast.Unparen(e)
	if tv := b.Info.Types[e]; tv.Value != nil || tv.IsType() {
		return dependence{}
	}
	d := b.operands(e)
	if !d.opaque && b.Record != nil && b.Record(e) {
		b.add(Step{Kind: Eval, Expr: b.intern(e, d.vars), Node: e})
	}
	return d
}

// operands is expr without the Eval step of e itself.
func (b *builder) operands(e ast.Expr) dependence {
	opaque := dependence{opaque: true}
	switch e := e.(type) {
	case *ast.Ident:
		if _, ok := b.Info.Uses[e].(*types.Var); !ok {
			return dependence{}
		}
		v := b.variable(e)
		if v != Memory {
			b.add(Step{Kind: Read, Var: v, Node: e})
		}
		return dependence{vars: lattice.SetOf(v)}
	case *ast.BinaryExpr:
		d, outer := b.expr(e.X), b.optional
		b.optional = outer || e.Op == token.LAND || e.Op == token.LOR
		d = d.and(b.expr(e.Y))
		b.optional = outer
		return d
	case *ast.UnaryExpr:
		d := b.expr(e.X)
		if e.Op == token.ARROW {
			b.clobber(e)
			return opaque
		}
		return d
	case *ast.StarExpr:
		return b.expr(e.X).andMemory()
	case *ast.SelectorExpr:
		selection := b.Info.Selections[e]
		if selection == nil {
			return b.operands(e.Sel)
		}
		d := b.expr(e.X)
		if selection.Indirect() || selection.Kind() == types.MethodVal {
			return d.andMemory()
		}
		return d
	case *ast.IndexExpr:
		return b.contents(e.X).and(b.expr(e.Index))
	case *ast.IndexListExpr:
		return b.expr(e.X)
	case *ast.SliceExpr:
		return b.all(e.X, e.Low, e.High, e.Max)
	case *ast.TypeAssertExpr:
		return b.expr(e.X)
	case *ast.CallExpr:
		return b.call(e)
	case *ast.KeyValueExpr:
		b.all(e.Key, e.Value)
	case *ast.CompositeLit:
		b.all(e.Elts...)
	}
	return opaque
}

// contents is expr for an operand whose elements or pointees are read too.
func (b *builder) contents(e ast.Expr) dependence {
	d := b.expr(e)
	if t := b.Info.TypeOf(e); t != nil {
		if _, ok := t.Underlying().(*types.Basic); ok {
			return d
		}
	}
	return d.andMemory()
}

// builtin returns the name of the built-in function that call calls, or "".
func (b *builder) builtin(call *ast.CallExpr) string {
	if callee, ok := typeutil.Callee(b.Info, call).(*types.Builtin); ok {
		return callee.Name()
	}
	return ""
}

func (b *builder) call(call *ast.CallExpr) dependence {
	builtin := b.builtin(call)
	if builtin == "len" || builtin == "cap" {
		if _, ok := b.Info.TypeOf(call.Args[0]).Underlying().(*types.Slice); ok {
			return b.expr(call.Args[0])
		}
	}
	d := b.expr(call.Fun)
	for _, arg := range call.Args {
		d = d.and(b.contents(arg))
	}
	switch builtin {
	case "len", "cap", "min", "max", "real", "imag", "complex":
		return d
	case "make", "new":
		return dependence{opaque: true}
	}
	if b.Info.Types[call.Fun].IsType() || b.Pure != nil && b.Pure(call) {
		return d
	}
	b.clobber(call)
	return dependence{opaque: true}
}

// intern returns the index of e in Graph.Exprs.
func (b *builder) intern(e ast.Expr, operands lattice.Set) int {
	text := types.ExprString(e)
	key := []byte(text)
	for n := range ast.Preorder(e) { // the same name may denote another thing in another scope
		if name, ok := n.(*ast.Ident); ok && b.Info.Uses[name] != nil {
			key = fmt.Append(key, " ", b.Info.Uses[name].Pos())
		}
	}
	index, ok := b.exprs[string(key)]
	if !ok {
		index = len(b.graph.Exprs)
		b.exprs[string(key)] = index
		b.graph.Exprs = append(b.graph.Exprs, Expr{text, operands})
	}
	return index
}
