// Package recompute finds costly expressions whose value is already at hand.
package recompute

import (
	"fmt"
	"go/ast"
	"slices"

	"github.com/absvet/absvet/internal/abstract/dataflow"
	"github.com/absvet/absvet/internal/abstract/suspect"
	"github.com/absvet/absvet/internal/verdict"
)

// Judge returns the verdicts of the check.
func Judge(q *suspect.Inquiry) (found []verdict.Verdict) {
	prog := q.Program
	costs := newCosts(q.Program.Files, q.Program.Info)
	cfg := q.Dataflow()
	cfg.Pure, cfg.Record = costs.pure, costs.worthKeeping
	for fn, g := range dataflow.Graphs(prog, cfg) {
		if len(g.Exprs) == 0 {
			continue
		}
		f := &function{g, dataflow.AvailableExpressions(g), dataflow.VeryBusyExpressions(g), dataflow.ReachingDefinitions(g)}
		for _, v := range f.verdicts() {
			v.Evidence, v.Func = "dataflow", fn.Short
			found = append(found, v)
		}
	}
	return found
}

type function struct {
	*dataflow.Graph
	available, busy dataflow.Solution[dataflow.Must]
	reaching        dataflow.Solution[dataflow.Definitions]
}

// verdicts reports the outermost of nested expressions, and each expression once at each level.
func (f *function) verdicts() (found []verdict.Verdict) {
	type reported struct {
		expr  int
		level verdict.Level
	}
	seen := make(map[reported]bool)
	for i, s := range f.Steps {
		if s.Kind != dataflow.Eval {
			continue
		}
		v, ok := f.hoistable(i)
		if !ok || v.Level < verdict.Likely {
			if again, repeated := f.repeated(i); repeated {
				v, ok = again, true
			}
		}
		if !ok || seen[reported{s.Expr, v.Level}] {
			continue
		}
		seen[reported{s.Expr, v.Level}] = true
		v.Pos, v.End = s.Node.Pos(), s.Node.End()
		found = slices.DeleteFunc(found, func(inner verdict.Verdict) bool {
			return v.Pos <= inner.Pos && inner.End <= v.End && inner.Level <= v.Level
		})
		found = append(found, v)
	}
	return found
}

// repeated judges whether the expression of step i is available there.
func (f *function) repeated(i int) (verdict.Verdict, bool) {
	s := f.Steps[i]
	if !f.available.Before[i].Of.Has(s.Expr) {
		return verdict.Verdict{}, false
	}
	v := verdict.Verdict{Level: verdict.Likely, Message: fmt.Sprintf("%s has already been computed from the same values", f.Exprs[s.Expr].Text)}
	for j, first := range f.Steps {
		if first.Kind == dataflow.Eval && first.Expr == s.Expr && !first.Optional && !f.available.Before[j].Of.Has(s.Expr) && first.Node.Pos() < s.Node.Pos() {
			v.Trace = []verdict.Step{{Pos: first.Node.Pos(), Text: "it is computed here; keep the result in a variable"}}
		}
	}
	return v, true
}

// hoistable judges whether the expression of step i has one value throughout the innermost loop around it.
func (f *function) hoistable(i int) (verdict.Verdict, bool) {
	s := f.Steps[i]
	start := f.innermostLoop(s.Node)
	if start < 0 || !f.repeats(i) {
		return verdict.Verdict{}, false
	}
	loop := f.Steps[start].Node
	for operand := range f.Exprs[s.Expr].Operands.All() {
		if v := f.Vars[operand]; v != nil && v.Pos() >= loop.Pos() {
			return verdict.Verdict{}, false
		}
		for def := range f.reaching.Before[i].At(operand).All() {
			if contains(loop, f.Steps[def].Node) {
				return verdict.Verdict{}, false
			}
		}
	}
	v := verdict.Verdict{
		Level:   verdict.Possible,
		Message: fmt.Sprintf("%s has the same value in every iteration", f.Exprs[s.Expr].Text),
		Trace:   []verdict.Step{{Pos: loop.Pos(), Text: "this loop changes none of its operands; compute it before the loop"}},
	}
	// In the loop's condition it is evaluated each time; in the body, if it is very busy.
	if f.busy.Before[start].Of.Has(s.Expr) || f.available.Before[start].Of.Has(s.Expr) && s.Node.Pos() < body(loop).Pos() {
		v.Level = verdict.Likely
	}
	return v, true
}

// innermostLoop returns the step at which the body of the innermost loop around n starts, or -1.
// What a loop evaluates once, before it starts, is not in it.
func (f *function) innermostLoop(n ast.Node) int {
	start := -1
	for i, s := range f.Steps {
		if s.Kind != dataflow.Enter || s.Node == nil || start >= 0 && s.Node.Pos() < f.Steps[start].Node.Pos() {
			continue
		}
		if loop, ok := s.Node.(*ast.ForStmt); contains(body(s.Node), n) || ok && contains(loop.Cond, n) {
			start = i
		}
	}
	return start
}

// repeats reports whether a path leads from step i back to it. None does from a return statement in a loop.
func (f *function) repeats(i int) bool {
	loop := f.Steps[f.innermostLoop(f.Steps[i].Node)].Node
	seen := make(map[int]bool)
	for work := []int{i}; len(work) > 0 && !seen[i]; work = work[1:] {
		for _, j := range f.Steps[work[0]].Succs {
			if n := f.Steps[j].Node; !seen[j] && (n == nil || contains(loop, n)) {
				seen[j] = true
				work = append(work, j)
			}
		}
	}
	return seen[i]
}

func body(loop ast.Node) *ast.BlockStmt {
	if s, ok := loop.(*ast.ForStmt); ok {
		return s.Body
	}
	return loop.(*ast.RangeStmt).Body
}

func contains(outer, inner ast.Node) bool {
	return outer != nil && outer.Pos() <= inner.Pos() && inner.End() <= outer.End()
}
