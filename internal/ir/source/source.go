// Package source maps the IR back to source text, so that messages use the
// programmer's own names.
//
// The IR keeps just one position for each instruction. A query descends from
// the file to that position, bisecting long lists on the way, so nothing is
// computed for the many operations that are never reported.
package source

import (
	"go/ast"
	"go/token"
	"slices"
	"sync"

	"github.com/absvet/absvet/internal/ir"
)

// An Index answers questions about the source of one package. It is safe for concurrent use.
type Index struct {
	prog  *ir.Program
	files []*ast.File // by position

	mu     sync.Mutex
	bodies map[*ir.Func]*body
}

// New returns the index of prog.
func New(prog *ir.Program) *Index {
	files := slices.Clone(prog.Files)
	slices.SortFunc(files, func(a, b *ast.File) int { return int(a.FileStart - b.FileStart) })
	return &Index{prog: prog, files: files, bodies: make(map[*ir.Func]*body)}
}

// Path returns the nodes that enclose pos, from the innermost to the file.
func (x *Index) Path(pos token.Pos) []ast.Node {
	var path []ast.Node
	for n := nodeAt(x.files, pos); n != nil; n = childAt(n, pos) {
		path = append(path, n)
	}
	slices.Reverse(path)
	return path
}

func nodeAt[N ast.Node](list []N, pos token.Pos) ast.Node {
	i, found := slices.BinarySearchFunc(list, pos, func(n N, pos token.Pos) int {
		if n.End() <= pos {
			return -1
		}
		return max(0, int(n.Pos()-pos))
	})
	if !found {
		return nil
	}
	return list[i]
}

func childAt(parent ast.Node, pos token.Pos) (child ast.Node) {
	switch n := parent.(type) {
	case *ast.File:
		return nodeAt(n.Decls, pos)
	case *ast.GenDecl:
		return nodeAt(n.Specs, pos)
	case *ast.BlockStmt:
		return nodeAt(n.List, pos)
	case *ast.CompositeLit:
		if pos >= n.Lbrace {
			return nodeAt(n.Elts, pos)
		}
	case *ast.CaseClause:
		if pos >= n.Colon {
			return nodeAt(n.Body, pos)
		}
		return nodeAt(n.List, pos)
	}
	ast.Inspect(parent, func(n ast.Node) bool {
		if n != nil && n != parent && child == nil && contains(n, pos) {
			child = n
		}
		return n == parent
	})
	return child
}

func contains(n ast.Node, pos token.Pos) bool { return n.Pos() <= pos && pos < n.End() }

// Expr returns the expression that an instruction's position denotes, with its
// text, or nil if there is none. For x += y and x++ it is x.
func (x *Index) Expr(pos token.Pos) (ast.Expr, string) {
	path := x.exprPath(pos)
	if path == nil {
		return nil, ""
	}
	e := path[0].(ast.Expr)
	return e, Text(e)
}

// exprPath is Path, starting at the expression that pos denotes.
func (x *Index) exprPath(pos token.Pos) []ast.Node {
	path := x.Path(pos)
	if len(path) < 2 {
		return nil
	}
	if sel, ok := path[1].(*ast.SelectorExpr); ok && sel.Sel == path[0] {
		return path[1:]
	}
	if _, ok := path[0].(ast.Expr); !ok {
		return nil
	}
	return path
}

// innermost returns the first node of path that has type N.
func innermost[N ast.Node](path []ast.Node) (node N, index int) {
	for i, n := range path {
		if n, ok := n.(N); ok {
			return n, i
		}
	}
	return node, -1
}

// parent returns the first node after path[0] that is not a pair of parentheses, and its child.
func parent(path []ast.Node) (outer, child ast.Node) {
	for i := 1; i < len(path); i++ {
		if _, ok := path[i].(*ast.ParenExpr); !ok {
			return path[i], path[i-1]
		}
	}
	return nil, nil
}

// assignment returns the two sides of n, if it is a plain assignment or a declaration of variables.
func assignment(n ast.Node) (lhs, rhs []ast.Expr) {
	switch n := n.(type) {
	case *ast.AssignStmt:
		if n.Tok == token.ASSIGN || n.Tok == token.DEFINE {
			return n.Lhs, n.Rhs
		}
	case *ast.ValueSpec:
		for _, name := range n.Names {
			lhs = append(lhs, name)
		}
		return lhs, n.Values
	}
	return nil, nil
}

// targets returns what the results of the expression path[0] are assigned to.
func targets(path []ast.Node) []ast.Expr {
	outer, child := parent(path)
	lhs, rhs := assignment(outer)
	switch i := slices.IndexFunc(rhs, func(e ast.Expr) bool { return e == child }); {
	case i < 0:
		return nil
	case len(lhs) == len(rhs):
		return lhs[i : i+1]
	}
	return lhs
}

func isBlank(e ast.Expr) bool {
	id, ok := ast.Unparen(e).(*ast.Ident)
	return ok && id.Name == "_"
}
