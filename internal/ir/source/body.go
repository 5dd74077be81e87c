package source

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"

	"github.com/absvet/absvet/internal/ir"
)

// A body holds what only a walk of a whole function can tell. It is made on first use.
type body struct {
	loops  map[*ir.Block]*ast.RangeStmt // over slices, arrays and integers, by their head
	writes map[token.Pos][]write        // by the declaration of the variable, in source order
}

// A write gives a variable a constant.
type write struct {
	pos   token.Pos
	value constant.Value // nil for nil or an implicit zero value
	scope ast.Node       // the innermost block or clause around it
}

func (x *Index) body(fn *ir.Func) *body {
	x.mu.Lock()
	defer x.mu.Unlock()
	b, ok := x.bodies[fn]
	if !ok {
		b = x.newBody(fn)
		x.bodies[fn] = b
	}
	return b
}

func (x *Index) newBody(fn *ir.Func) *body {
	b := &body{loops: make(map[*ir.Block]*ast.RangeStmt), writes: make(map[token.Pos][]write)}
	if fn.Syntax == nil {
		return b
	}
	loops := make(map[string][]*ast.RangeStmt) // by the Comment of their head
	ast.PreorderStack(fn.Syntax, nil, func(n ast.Node, stack []ast.Node) bool {
		if n == fn.Syntax {
			return true
		}
		switch n := n.(type) {
		case *ast.FuncLit:
			return false
		case *ast.RangeStmt:
			switch ir.ShapeOf(x.prog.Info.TypeOf(n.X), x.prog.Sizes).Class {
			case ir.Slice, ir.Array, ir.Pointer:
				loops["rangeindex.loop"] = append(loops["rangeindex.loop"], n)
			case ir.Int:
				loops["rangeint.body"] = append(loops["rangeint.body"], n)
			case ir.Function:
				return false
			}
		case *ast.AssignStmt, *ast.ValueSpec:
			x.addWrites(b, n, stack)
		}
		return true
	})
	// Blocks are numbered in source order, but a loop that never repeats may have no head.
	heads := make(map[string][]*ir.Block)
	for _, block := range fn.Blocks {
		if loops[block.Comment] != nil {
			heads[block.Comment] = append(heads[block.Comment], block)
		}
	}
	for comment, blocks := range heads {
		if len(blocks) == len(loops[comment]) {
			for i, block := range blocks {
				b.loops[block] = loops[comment][i]
			}
		}
	}
	return b
}

func (x *Index) addWrites(b *body, n ast.Node, stack []ast.Node) {
	scope := stack[0]
	for _, outer := range stack {
		if isScope(outer) {
			scope = outer
		}
	}
	lhs, rhs := assignment(n)
	for i, target := range lhs {
		id, ok := ast.Unparen(target).(*ast.Ident)
		if !ok || x.prog.Info.ObjectOf(id) == nil {
			continue
		}
		var tv types.TypeAndValue
		if len(rhs) == len(lhs) {
			tv = x.prog.Info.Types[rhs[i]]
		}
		if len(rhs) == 0 || tv.Value != nil || tv.IsNil() {
			decl := x.prog.Info.ObjectOf(id).Pos()
			b.writes[decl] = append(b.writes[decl], write{id.Pos(), tv.Value, scope})
		}
	}
}

func isScope(n ast.Node) bool {
	switch n.(type) {
	case *ast.BlockStmt, *ast.CaseClause, *ast.CommClause:
		return true
	}
	return false
}
