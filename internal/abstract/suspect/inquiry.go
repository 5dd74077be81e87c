package suspect

import (
	"go/ast"
	"go/token"
	"iter"

	"github.com/absvet/absvet/internal/abstract/dataflow"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
	"github.com/absvet/absvet/internal/verdict/trace"
)

// An Inquiry is all that the rules of a check may ask about a package.
type Inquiry struct {
	*Package
	trace.Builder
	// Least is the lowest level that will be used. Rules may spare themselves the work of those below.
	Least verdict.Level
	// InScope reports whether findings of every level are wanted at a place.
	InScope func(token.Pos) bool
}

// Rules returns the verdicts of one check, in any order.
type Rules func(*Inquiry) []verdict.Verdict

// Funcs yields the functions of the source that are in scope.
func (q *Inquiry) Funcs() iter.Seq[*ir.Func] {
	return func(yield func(*ir.Func) bool) {
		for _, fn := range q.Program.Funcs {
			if !fn.Synthetic && len(fn.Blocks) > 0 && q.InScope(fn.Pos) && !yield(fn) {
				return
			}
		}
	}
}

// Dataflow returns the configuration for the package's dataflow graphs, in which
// a path ends at each call that the prover knows not to return.
func (q *Inquiry) Dataflow() dataflow.Config {
	ends := map[token.Pos]bool{}
	for _, fn := range q.Program.Funcs {
		for in := range fn.Instructions() {
			if in.Op == ir.OpCall && q.Proofs.NeverReturns(in) {
				ends[in.Pos] = true
			}
		}
	}
	return dataflow.Config{Info: q.Program.Info, NoReturn: func(call *ast.CallExpr) bool { return ends[call.Lparen] }}
}
