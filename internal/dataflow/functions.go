package dataflow

import (
	"go/ast"
	"go/types"
	"iter"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
)

// ConfigFor returns the configuration for the functions of a package.
// noReturn are the patterns of [model.NoReturn].
func ConfigFor(prog *ir.Program, noReturn []string) Config {
	named := model.NoReturn(noReturn)
	return Config{Info: prog.Info, NoReturn: func(call *ast.CallExpr) bool {
		switch callee := typeutil.Callee(prog.Info, call).(type) {
		case *types.Builtin:
			return callee.Name() == "panic"
		case *types.Func:
			return named(callee)
		}
		return false
	}}
}

// Graphs yields each function and function literal of prog that has source, with its graph.
func Graphs(prog *ir.Program, cfg Config) iter.Seq2[*ir.Func, *Graph] {
	return func(yield func(*ir.Func, *Graph) bool) {
		seen := make(map[ast.Node]bool) // the instances of a generic function share their syntax
		for _, fn := range prog.Funcs {
			if len(fn.Blocks) == 0 || fn.Synthetic || seen[fn.Syntax] {
				continue
			}
			seen[fn.Syntax] = true
			if g := NewGraph(fn.Syntax, cfg); g != nil && !yield(fn, g) {
				return
			}
		}
	}
}
