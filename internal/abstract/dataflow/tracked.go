package dataflow

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// trackedVars numbers, from 1, the variables of fn that only its own plain
// reads and assignments can see or change.
func trackedVars(fn ast.Node, sig *ast.FuncType, info *types.Info) ([]*types.Var, map[types.Object]int) {
	vars := []*types.Var{Memory: nil}
	exposed := make(map[types.Object]bool)
	expose := func(e ast.Expr) {
		if name := container(e, info); name != nil {
			exposed[info.ObjectOf(name)] = true
		}
	}
	exposePart := func(targets ...ast.Expr) {
		for _, target := range targets {
			if _, whole := ast.Unparen(target).(*ast.Ident); !whole {
				expose(target)
			}
		}
	}
	exposeAll := func(root ast.Node) {
		for n := range ast.Preorder(root) {
			if name, ok := n.(*ast.Ident); ok {
				expose(name)
			}
		}
	}
	ast.Inspect(fn, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.Ident:
			if v, ok := info.Defs[n].(*types.Var); ok && !v.IsField() && v.Name() != "_" {
				vars = append(vars, v)
			}
		case *ast.FuncLit:
			if n != fn {
				exposeAll(n)
				return false
			}
		case *ast.DeferStmt:
			if sig.Results != nil { // it may recover, and so return them from any point
				exposeAll(sig.Results)
			}
		case *ast.UnaryExpr:
			if n.Op == token.AND {
				expose(n.X)
			}
		case *ast.SliceExpr:
			if isArray(info.TypeOf(n.X)) {
				expose(n.X)
			}
		case *ast.SelectorExpr:
			if takesAddress(info.Selections[n]) {
				expose(n.X)
			}
		case *ast.AssignStmt:
			exposePart(n.Lhs...)
		case *ast.IncDecStmt:
			exposePart(n.X)
		case *ast.RangeStmt:
			exposePart(n.Key, n.Value)
		}
		return true
	})
	vars = slices.DeleteFunc(vars, func(v *types.Var) bool { return v != nil && exposed[v] })
	index := make(map[types.Object]int, len(vars))
	for i, v := range vars[1:] {
		index[v] = i + 1
	}
	return vars, index
}

// container returns the variable that e is, or is a field or array element of, or else nil.
func container(e ast.Expr, info *types.Info) *ast.Ident {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return e
	case *ast.SelectorExpr:
		if selection := info.Selections[e]; selection != nil && !selection.Indirect() {
			return container(e.X, info)
		}
	case *ast.IndexExpr:
		if isArray(info.TypeOf(e.X)) {
			return container(e.X, info)
		}
	}
	return nil
}

// isArray reports whether an indexed value of type t may be an array, as one of a type parameter may.
func isArray(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Array, *types.Interface:
		return true
	}
	return false
}

// takesAddress reports whether s is a method with a pointer receiver, selected from a value.
func takesAddress(s *types.Selection) bool {
	if s == nil || s.Kind() != types.MethodVal {
		return false
	}
	_, wants := s.Obj().(*types.Func).Signature().Recv().Type().Underlying().(*types.Pointer)
	_, has := s.Recv().Underlying().(*types.Pointer)
	return wants && !has
}
