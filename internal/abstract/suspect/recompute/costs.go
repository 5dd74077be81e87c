package recompute

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/absvet/absvet/internal/model"
)

// A cost classifies a call.
type cost uint8

const (
	impure cost = iota // it may have an effect, or give another result for the same operands
	cheap
	costly
)

// costlyFunctions lists, by package, the pure functions that allocate or take long.
func costlyFunctions(path string) []string {
	switch path {
	case "strings":
		return strings.Fields("ToLower ToUpper ToTitle Title ToValidUTF8 Repeat Replace ReplaceAll Join Split SplitN SplitAfter SplitAfterN Fields NewReplacer")
	case "regexp":
		return strings.Fields("Compile CompilePOSIX MustCompile MustCompilePOSIX MatchString QuoteMeta")
	case "strconv":
		return strings.Fields("Quote QuoteToASCII Unquote FormatFloat ParseFloat")
	case "path", "path/filepath":
		return strings.Fields("Clean Join Dir Rel Match")
	case "math":
		return strings.Fields("Pow Exp Exp2 Log Log2 Log10 Sin Cos Tan Asin Acos Atan Atan2 Sinh Cosh Tanh Gamma")
	case "net/url":
		return strings.Fields("QueryEscape PathEscape QueryUnescape PathUnescape")
	case "unicode/utf8":
		return strings.Fields("RuneCountInString RuneCount")
	case "crypto/md5", "crypto/sha1", "crypto/sha256", "crypto/sha512":
		return strings.Fields("Sum Sum224 Sum256 Sum384 Sum512")
	case "time":
		return strings.Fields("ParseDuration LoadLocation")
	}
	return nil
}

// costs classifies the calls of one package.
type costs struct {
	info  *types.Info
	decls map[*types.Func]*ast.FuncDecl
	known map[*types.Func]cost
	// consumed holds the expressions whose result is only indexed, measured or ranged over.
	consumed map[ast.Expr]bool
}

func newCosts(files []*ast.File, info *types.Info) *costs {
	c := &costs{info, make(map[*types.Func]*ast.FuncDecl), make(map[*types.Func]cost), make(map[ast.Expr]bool)}
	for _, file := range files {
		for n := range ast.Preorder(file) {
			switch n := n.(type) {
			case *ast.FuncDecl:
				if fn, ok := info.Defs[n.Name].(*types.Func); ok && n.Body != nil {
					c.decls[fn] = n
				}
			case *ast.IndexExpr:
				c.consumed[n.X] = true
			case *ast.SliceExpr:
				c.consumed[n.X] = true
			case *ast.RangeStmt:
				c.consumed[n.X] = true
			case *ast.CallExpr:
				if types.ExprString(n.Fun) == "len" {
					c.consumed[n.Args[0]] = true
				}
			}
		}
	}
	return c
}

func (c *costs) pure(call *ast.CallExpr) bool { return c.ofCall(call) != impure }

// worthKeeping reports whether e is costly, and one result could serve in place
// of several. A fresh slice may be wanted for its own sake, so it must be used on the spot.
func (c *costs) worthKeeping(e ast.Expr) bool {
	call, ok := e.(*ast.CallExpr)
	if !ok || c.ofCall(call) != costly {
		return false
	}
	_, slice := c.info.TypeOf(e).Underlying().(*types.Slice)
	return !slice || c.consumed[e]
}

func (c *costs) ofCall(call *ast.CallExpr) cost {
	if tv := c.info.Types[call.Fun]; tv.IsType() {
		if types.Identical(tv.Type.Underlying(), types.NewSlice(types.Typ[types.Rune])) && isPlain(c.info.TypeOf(call.Args[0])) {
			return costly
		}
		return cheap
	}
	if builtin, ok := typeutil.Callee(c.info, call).(*types.Builtin); ok && slices.Contains([]string{"len", "min", "max"}, builtin.Name()) {
		return cheap
	}
	fn := typeutil.StaticCallee(c.info, call)
	if fn == nil || fn.Pkg() == nil {
		return impure
	}
	if fn.FullName() == "fmt.Sprintf" && !slices.ContainsFunc(call.Args, c.mayHaveMethods) {
		return costly
	}
	result, ok := c.known[fn]
	if !ok {
		c.known[fn] = impure // while its body is examined, for the sake of recursion
		result = c.ofFunc(fn)
		c.known[fn] = result
	}
	return result
}

func (c *costs) mayHaveMethods(e ast.Expr) bool {
	_, basic := types.Unalias(c.info.TypeOf(e)).(*types.Basic)
	return !basic
}

func (c *costs) ofFunc(fn *types.Func) cost {
	if fn.Signature().Recv() == nil && slices.Contains(costlyFunctions(fn.Pkg().Path()), fn.Name()) {
		return costly
	}
	if contract := model.Lookup(fn); contract != nil && contract.Effect == model.Pure {
		return cheap
	}
	if decl := c.decls[fn]; decl != nil && fn.Signature().Results().Len() > 0 {
		return c.ofBody(fn, decl)
	}
	return impure
}

// ofBody classifies a function that takes and returns only numbers, booleans and
// strings. It is pure if it names no outer variable and makes only pure calls.
func (c *costs) ofBody(fn *types.Func, decl *ast.FuncDecl) cost {
	sig := fn.Signature()
	vars := slices.AppendSeq(slices.Collect(sig.Params().Variables()), sig.Results().Variables())
	if sig.Recv() != nil {
		vars = append(vars, sig.Recv())
	}
	if slices.ContainsFunc(vars, func(v *types.Var) bool { return !isPlain(v.Type()) }) {
		return impure
	}
	result := cheap
	for n := range ast.Preorder(decl.Body) {
		part := cheap
		switch n := n.(type) {
		case *ast.ForStmt, *ast.RangeStmt:
			part = costly
		case *ast.CallExpr:
			part = c.ofCall(n)
		case *ast.Ident:
			if v, ok := c.info.Uses[n].(*types.Var); ok && v.Kind() == types.PackageVar {
				part = impure
			}
		case *ast.UnaryExpr:
			if n.Op == token.ARROW {
				part = impure
			}
		}
		if part == impure {
			return impure
		}
		result = max(result, part)
	}
	return result
}

// isPlain reports whether a value of type t refers to nothing that can change.
func isPlain(t types.Type) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Kind() != types.UnsafePointer
}
