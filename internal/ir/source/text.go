package source

import (
	"go/ast"
	"go/types"
	"strings"
	"unicode/utf8"
)

// maxText is the length, in characters, from which a text is shortened.
const maxText = 60

// Text returns e on one line, or "" for nil. A long expression loses the
// arguments of its calls first, and then its middle.
func Text(e ast.Expr) string {
	text := render(e, false)
	if utf8.RuneCountInString(text) > maxText {
		text = render(e, true)
	}
	if runes := []rune(text); len(runes) > maxText {
		text = string(runes[:maxText/2]) + "…" + string(runes[len(runes)-maxText/2+1:])
	}
	return text
}

func render(e ast.Expr, terse bool) string {
	w := writer{terse: terse}
	w.expr(e)
	return w.String()
}

// A writer differs from [types.WriteExpr] in keeping the source's spacing of operators.
type writer struct {
	strings.Builder
	terse bool // leave out arguments
}

// between writes e between two pieces of text.
func (w *writer) between(before string, e ast.Expr, after string) {
	w.WriteString(before)
	w.expr(e)
	w.WriteString(after)
}

func (w *writer) expr(e ast.Expr) {
	switch e := e.(type) {
	case nil:
	case *ast.Ident:
		w.WriteString(cgoName(e.Name))
	case *ast.BasicLit:
		w.WriteString(strings.ReplaceAll(e.Value, "\n", `\n`))
	case *ast.ParenExpr:
		if id, ok := e.X.(*ast.Ident); ok && cgoName(id.Name) != id.Name {
			w.expr(id) // the parentheses are cgo's too
		} else {
			w.between("(", e.X, ")")
		}
	case *ast.StarExpr:
		w.between("*", e.X, "")
	case *ast.UnaryExpr:
		w.between(e.Op.String(), e.X, "")
	case *ast.BinaryExpr:
		op := e.Op.String()
		if e.OpPos > e.X.End() {
			op = " " + op + " "
		}
		w.expr(e.X)
		w.between(op, e.Y, "")
	case *ast.SelectorExpr:
		w.between("", e.X, "."+e.Sel.Name)
	case *ast.IndexExpr:
		w.expr(e.X)
		w.between("[", e.Index, "]")
	case *ast.SliceExpr:
		w.expr(e.X)
		w.between("[", e.Low, ":")
		w.expr(e.High)
		if e.Slice3 {
			w.between(":", e.Max, "")
		}
		w.WriteString("]")
	case *ast.TypeAssertExpr:
		w.expr(e.X)
		if e.Type == nil {
			w.WriteString(".(type)")
		} else {
			w.between(".(", e.Type, ")")
		}
	case *ast.CallExpr:
		w.call(e)
	case *ast.FuncLit:
		w.between("", e.Type, " {…}")
	default:
		w.WriteString(types.ExprString(e))
	}
}

func (w *writer) call(e *ast.CallExpr) {
	w.between("", e.Fun, "(")
	if name, ok := e.Fun.(*ast.Ident); w.terse && len(e.Args) > 0 && (!ok || name.Name != "len" && name.Name != "cap") {
		w.WriteString("…)")
		return
	}
	for i, arg := range e.Args {
		if i > 0 {
			w.WriteString(", ")
		}
		w.expr(arg)
	}
	if e.Ellipsis.IsValid() {
		w.WriteString("...")
	}
	w.WriteString(")")
}

// cgoName undoes the renaming of C.name by cgo.
func cgoName(name string) string {
	for _, prefix := range [...]string{"_Cfunc_", "_C2func_", "_Ctype_", "_Cvar_", "_Ciconst_"} {
		if rest, ok := strings.CutPrefix(name, prefix); ok {
			return "C." + rest
		}
	}
	return name
}
