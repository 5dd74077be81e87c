package dataflow

import (
	"go/ast"
	"iter"

	"github.com/absvet/absvet/internal/ir"
)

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
