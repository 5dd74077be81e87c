package engine

import (
	"go/ast"
	"go/token"

	"github.com/absvet/absvet/internal/abstract/dataflow"
	"github.com/absvet/absvet/internal/abstract/interp"
	"github.com/absvet/absvet/internal/ir"
)

// Dataflow returns the configuration for the package's dataflow graphs, in which
// a path ends at each call that the interpreter knows not to return.
func (r *Result) Dataflow() dataflow.Config {
	ends := map[token.Pos]bool{}
	r.With(func(pkg *interp.Package) {
		for _, fn := range r.Program.Funcs {
			for in := range fn.Instructions() {
				if in.Op == ir.OpCall && pkg.NeverReturns(in) {
					ends[in.Pos] = true
				}
			}
		}
	})
	return dataflow.Config{Info: r.Program.Info, NoReturn: func(call *ast.CallExpr) bool { return ends[call.Lparen] }}
}
