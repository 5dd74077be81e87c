package whole

import (
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"golang.org/x/tools/go/ast/astutil"
	"golang.org/x/tools/go/packages"

	"github.com/absvet/absvet/internal/abstract/pointsto"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower"
)

// A query is a position that the user gave.
type query struct {
	text         string
	path         string // absolute
	file         os.FileInfo
	line, column int
	matches      []match // several if tests compile the file twice
}

// A match is the expression of a query in one package.
type match struct {
	pkg  *packages.Package
	expr ast.Expr
}

func (m match) text() string    { return types.ExprString(m.expr) }
func (m match) typ() types.Type { return m.pkg.TypesInfo.TypeOf(m.expr) }

func parseQuery(text string) (*query, error) {
	parts := regexp.MustCompile(`^(.+):([1-9]\d{0,8}):([1-9]\d{0,8}):?$`).FindStringSubmatch(text)
	if parts == nil {
		return nil, usageError{fmt.Errorf("%q is no position: want FILE:LINE:COL, counting from 1", text)}
	}
	q := &query{text: text}
	q.line, _ = strconv.Atoi(parts[2]) // the pattern admits only numbers that fit
	q.column, _ = strconv.Atoi(parts[3])
	var err error
	if q.file, err = os.Stat(parts[1]); err != nil {
		return nil, err
	}
	q.path, err = filepath.Abs(parts[1])
	return q, err
}

// isFile reports whether name is the file of q, perhaps by way of a symbolic link.
func (q *query) isFile(name string) bool {
	if filepath.Base(name) != filepath.Base(q.path) {
		return false
	}
	info, err := os.Stat(name)
	return err == nil && os.SameFile(info, q.file)
}

// locate finds the expression of q in pkgs and their imports.
func (q *query) locate(pkgs []*packages.Package) error {
	for pkg := range packages.Postorder(pkgs) {
		for _, file := range pkg.Syntax {
			if tf := pkg.Fset.File(file.FileStart); q.isFile(tf.Name()) {
				expr, err := q.exprIn(file, tf, pkg.TypesInfo)
				if err != nil {
					return err
				}
				q.matches = append(q.matches, match{pkg, expr})
			}
		}
		if len(q.matches) == 0 && slices.ContainsFunc(pkg.GoFiles, q.isFile) {
			return errors.New("cgo rewrites this file; ask about a position in a file that does not import \"C\"")
		}
	}
	if len(q.matches) == 0 {
		return errors.New("the file is not part of the program; see -scope and -tags")
	}
	return nil
}

// exprIn returns the innermost expression at the position of q, which must be pointer-like.
func (q *query) exprIn(file *ast.File, tf *token.File, info *types.Info) (ast.Expr, error) {
	if q.line > tf.LineCount() {
		return nil, fmt.Errorf("the file has only %d lines", tf.LineCount())
	}
	pos := tf.LineStart(q.line) + token.Pos(q.column-1)
	if pos >= file.FileEnd || tf.PositionFor(pos, false).Line != q.line {
		return nil, fmt.Errorf("line %d has no column %d", q.line, q.column)
	}
	path, _ := astutil.PathEnclosingInterval(file, pos, pos+1)
	for i, n := range path {
		expr, ok := n.(ast.Expr)
		if !ok {
			break
		}
		if sel, ok := path[i+1].(*ast.SelectorExpr); ok && (sel.Sel == expr || isPackage(info, expr)) {
			continue
		}
		return expr, pointerLike(info, expr)
	}
	return nil, errors.New("there is no expression here")
}

func isPackage(info *types.Info, e ast.Expr) bool {
	_, ok := objectOf(info, e).(*types.PkgName)
	return ok
}

// objectOf returns what a name or a qualified name denotes, and otherwise nil.
func objectOf(info *types.Info, e ast.Expr) types.Object {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return info.ObjectOf(e)
	case *ast.SelectorExpr:
		if info.Selections[e] == nil {
			return info.ObjectOf(e.Sel)
		}
	}
	return nil
}

// pointerLike returns an error unless e is a value that can refer to something.
func pointerLike(info *types.Info, e ast.Expr) error {
	text := types.ExprString(e)
	v, isVar := objectOf(info, e).(*types.Var)
	if isVar && v.IsField() {
		return fmt.Errorf("%s is the name of a field; ask about an expression such as x.%[1]s", text)
	}
	if tv := info.Types[e]; !isVar && !tv.IsValue() {
		return fmt.Errorf("%s is not a value", text)
	} else if tv.IsNil() {
		return errors.New("nil points to nothing")
	}
	t := info.TypeOf(e)
	switch u := t.Underlying().(type) {
	case *types.Pointer, *types.Slice, *types.Map, *types.Chan, *types.Signature, *types.Interface:
		return nil
	case *types.Basic:
		if u.Kind() == types.UnsafePointer {
			return nil
		}
	}
	return fmt.Errorf("%s has type %s, which is not a pointer, slice, map, channel, function or interface",
		text, types.TypeString(t, (*types.Package).Name))
}

// values returns the values that the expression has in the code that runs.
func (q *query) values(prog *lower.WholeProgram, result *pointsto.Result) (exprs []pointsto.Expr) {
	for _, m := range q.matches {
		v, _ := objectOf(m.pkg.TypesInfo, m.expr).(*types.Var)
		if i := slices.IndexFunc(prog.Globals, func(g *ir.Global) bool { return g.Object == v }); i >= 0 {
			exprs = append(exprs, pointsto.Expr{Global: prog.Globals[i]})
			continue
		}
		values := prog.Values(m.expr)
		if v != nil && v.Pos() == m.expr.Pos() && len(values) == 0 {
			values = parameters(prog, v)
		}
		for _, value := range values {
			if result.Reachable(value.Func) {
				exprs = append(exprs, pointsto.Expr{Func: value.Func, Reg: value.Reg, Deref: value.IsAddr})
			}
		}
	}
	return exprs
}

// parameters returns the registers of the parameter v, whose declaration is not an expression to go/ssa.
func parameters(prog *lower.WholeProgram, v *types.Var) (values []lower.Value) {
	for _, fn := range prog.Funcs {
		for _, r := range fn.Params {
			if fn.Regs[r].Pos == v.Pos() {
				values = append(values, lower.Value{Func: fn, Reg: r})
			}
		}
	}
	return values
}
