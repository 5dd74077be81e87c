// Package deadstore finds values that are assigned and never read.
package deadstore

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/abstract/dataflow"
	"github.com/absvet/absvet/internal/abstract/suspect"
	"github.com/absvet/absvet/internal/verdict"
)

// Judge returns the verdicts of the check.
func Judge(q *suspect.Inquiry) (found []verdict.Verdict) {
	// Only panic ends a path here. A function that never returns may be a stub
	// for this build, and in other builds the code after the call reads the value.
	for fn, g := range dataflow.Graphs(q.Program, dataflow.Config{Info: q.Program.Info}) {
		live := dataflow.LiveVariables(g)
		for i, s := range g.Steps {
			_, parameter := s.Stmt.(*ast.Field)
			if s.Kind != dataflow.Write || s.Var == dataflow.Memory || parameter || live.After[i].Has(s.Var) {
				continue
			}
			name := g.Vars[s.Var].Name()
			v := verdict.Verdict{
				Level: verdict.Likely, Evidence: "dataflow", Func: fn.Short, Pos: s.Node.Pos(), End: s.Node.End(),
				Message: fmt.Sprintf("the value assigned to %s is never read", name),
			}
			if isPlaceholder(s, q.Program.Info) || endsRun(g, i) || inLiveTuple(g, i, live) {
				v.Level = verdict.Possible
			}
			if next := nextWrite(g, i); next != nil {
				v.Trace = []verdict.Step{{Pos: next.Pos(), Text: name + " is assigned again here"}}
			}
			found = append(found, v)
		}
	}
	return found
}

// isPlaceholder reports whether s assigns nil, or declares a variable with a zero or an empty literal.
func isPlaceholder(s dataflow.Step, info *types.Info) bool {
	value := ast.Unparen(s.Value)
	if call, ok := value.(*ast.CallExpr); ok && info.Types[call.Fun].IsType() {
		value = call.Args[0]
	}
	tv := info.Types[value]
	if tv.IsNil() {
		return true
	}
	if info.Defs[s.Node.(*ast.Ident)] == nil {
		return false
	}
	if literal, ok := value.(*ast.CompositeLit); ok {
		return len(literal.Elts) == 0
	}
	if tv.Value == nil {
		return false
	}
	switch tv.Value.Kind() {
	case constant.Bool:
		return !constant.BoolVal(tv.Value)
	case constant.String:
		return constant.StringVal(tv.Value) == ""
	}
	return constant.Sign(tv.Value) == 0
}

// endsRun reports whether step i advances a variable that an earlier statement
// advanced too. A decoder or encoder keeps the last such step, so that the next
// field can be added without a bug.
func endsRun(g *dataflow.Graph, i int) bool {
	last := g.Steps[i]
	return last.Update && slices.ContainsFunc(g.Steps, func(s dataflow.Step) bool {
		return s.Update && s.Var == last.Var && s.Node.Pos() < last.Node.Pos()
	})
}

// inLiveTuple reports whether step i is one of several parallel assignments,
// such as a swap, of which another is needed.
func inLiveTuple(g *dataflow.Graph, i int, live dataflow.Solution[dataflow.May]) bool {
	for j, s := range g.Steps {
		if s.Stmt == g.Steps[i].Stmt && s.Value != nil && live.After[j].Has(s.Var) {
			return true
		}
	}
	return false
}

// nextWrite returns the first assignment of the same variable that a path from step i meets, or nil.
func nextWrite(g *dataflow.Graph, i int) ast.Node {
	seen := map[int]bool{i: true}
	for work := []int{i}; len(work) > 0; work = work[1:] {
		for _, j := range g.Steps[work[0]].Succs {
			switch s := g.Steps[j]; {
			case seen[j]:
			case s.Kind == dataflow.Write && s.Var == g.Steps[i].Var:
				return s.Node
			default:
				seen[j] = true
				work = append(work, j)
			}
		}
	}
	return nil
}
