// Package constcond finds comparisons that have one value by mistake.
package constcond

import (
	"fmt"
	"go/ast"
	"slices"

	"github.com/absvet/absvet/internal/abstract/suspect"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/source"
	"github.com/absvet/absvet/internal/verdict"
)

// A function is an ir.Func under examination.
type function struct {
	*ir.Func
	*suspect.Inquiry
}

// A condition is a comparison that has the same value whenever it is reached.
// The invariants show that much. Whether it is a mistake depends on what decides it.
type condition struct {
	*function
	in    *ir.Instr
	value bool
	expr  *ast.BinaryExpr
	path  []ast.Node // the nodes around expr, innermost first
}

// A mistake is a reason to think that a condition was meant to vary.
type mistake struct {
	expr  ast.Expr // what to report: the comparison, or an expression around it with the same value
	cause string
	trace []verdict.Step
}

// Judge returns the verdicts of the check.
func Judge(q *suspect.Inquiry) (found []verdict.Verdict) {
	for fn := range q.Funcs() {
		f := &function{fn, q}
		found = append(append(found, f.conditions()...), f.typedNils()...)
	}
	return found
}

func (f *function) conditions() (found []verdict.Verdict) {
	for _, b := range f.Blocks {
		for _, in := range b.Instrs {
			v, ok := f.lateErrorTest(b, in)
			if !ok {
				v, ok = f.comparison(in)
			}
			if ok && !slices.ContainsFunc(found, func(old verdict.Verdict) bool { return old.Pos == v.Pos && old.End == v.End }) {
				found = append(found, v)
			}
		}
	}
	return found
}

// comparison reports in, if it is a comparison of the source that always has the same value.
func (f *function) comparison(in *ir.Instr) (verdict.Verdict, bool) {
	if !in.Compares() || !in.Pos.IsValid() {
		return verdict.Verdict{}, false
	}
	value, decided := f.Proofs.Decided(f.Func, in)
	if !decided {
		value, decided = f.decidedByMask(in)
	}
	if !decided && f.Regs[in.Args[0]].Shape.Class != ir.Float {
		return verdict.Verdict{}, false
	}
	path := f.Source.Path(in.Pos)
	if !isWritten(path[0], in) {
		return verdict.Verdict{}, false
	}
	c := &condition{f, in, value, path[0].(*ast.BinaryExpr), path[1:]}
	if !decided {
		if c.value, decided = c.decidedByNeighbour(); !decided {
			return verdict.Verdict{}, false
		}
	}
	return c.verdict(), true
}

// isWritten reports whether n is the comparison in. That of a switch or a range loop is only implied.
func isWritten(n ast.Node, in *ir.Instr) bool {
	e, ok := n.(*ast.BinaryExpr)
	return ok && e.OpPos == in.Pos && e.Op == in.Token
}

func (c *condition) verdict() verdict.Verdict {
	m, level := &mistake{expr: c.expr}, verdict.Possible
	for _, rule := range []func() *mistake{
		c.wrongOperator, c.takenEarlier, c.wrongError, c.wrongVariable, c.shadowed, c.comparesItself,
		c.impossibleMask, c.lengthSign, c.lateRangeCheck, c.justCleared,
	} {
		if found := rule(); found != nil {
			m, level = found, verdict.Likely
			break
		}
	}
	v := verdict.Verdict{
		Level: level, Evidence: "invariant", Func: c.Short, Pos: m.expr.Pos(), End: m.expr.End(),
		Message: fmt.Sprintf("%s is always %t", source.Text(m.expr), c.value), Trace: m.trace,
	}
	if m.cause != "" {
		v.Message += ": " + m.cause
	}
	return v
}

// blame reports the comparison itself.
func (c *condition) blame(cause string, trace ...verdict.Step) *mistake {
	return &mistake{c.expr, cause, trace}
}
