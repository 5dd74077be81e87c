package engine

import (
	"cmp"
	"go/ast"
	"go/token"
	"slices"

	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/abstract/suspect"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
	"github.com/absvet/absvet/internal/verdict/trace"
)

// evidence tells a finding's story: where the value comes from, the branches that
// let it through, and the operation in a callee that it breaks.
func (r *Result) evidence(e entry, subject string) []verdict.Step {
	f := e.finding
	var steps []verdict.Step
	switch {
	case f.LateTest != nil:
		_, text := r.Source.Expr(f.LateTest.Pos)
		return trace.Placed([]verdict.Step{{Pos: f.LateTest.Pos, Text: "the test " + text + " comes only after this use"}})
	case f.Kind == summary.Length && f.Witness == nil:
		steps = append(steps, verdict.Step{Pos: e.in.Pos, Text: "nothing on the way here rules out that " + subject + " is 0"})
	case f.Witness != nil:
		steps = append(steps, r.witness(f, subject))
	default:
		steps = r.inquiry(verdict.Possible, nil).Origin(e.fn, f.Tag)
	}
	steps = append(steps, r.Branches(e.fn, func(yield func(*ir.Block, bool) bool) {
		for _, b := range slices.Backward(f.Path) {
			if !b.Detour && !yield(b.Block, b.Holds) {
				return
			}
		}
	})...)
	if f.Need != nil {
		steps = append(steps, r.precondition(e)...)
	}
	if f.Doubt != "" && len(steps) > 0 {
		steps = append(steps, verdict.Step{Pos: e.in.Pos, Text: "the evidence is weak: " + f.Doubt})
	}
	return trace.Placed(steps)
}

// plainTrace explains an operation that fails on values which the code spells out.
func (r *Result) plainTrace(e entry, subject string, at token.Pos) []verdict.Step {
	if e.in.Op == ir.OpCheck && e.fn.Regs[e.in.Args[0]].Kind == ir.RegConst {
		var use ast.Expr
		switch x := r.Source.Operation(e.fn, e.fn.Ops[e.in.Operation]).Expr.(type) {
		case *ast.SelectorExpr:
			use = x.X
		case *ast.StarExpr:
			use = x.X
		case *ast.CallExpr:
			use = x.Fun
		case *ast.BinaryExpr:
			use = x.Y
		case *ast.IndexExpr:
			if use = x.Index; e.in.Cond == ir.NonNil {
				use = x.X
			}
		}
		if id, ok := use.(*ast.Ident); ok {
			if pos := r.Source.OriginOf(e.fn, id, e.in.Args[0]); pos.IsValid() {
				return []verdict.Step{{Pos: pos, Text: id.Name + " is " + suspect.ConstantText(e.fn, e.in.Args[0]) + " here"}}
			}
		}
	}
	paths := "on some path"
	if e.level == verdict.Sure {
		paths = "on every path"
	}
	return []verdict.Step{{Pos: at, Text: "the code before fixes " + cmp.Or(subject, "the operand") + " at this value " + paths}}
}

// witness describes the code that casts suspicion on an operand.
func (r *Result) witness(f *suspect.Finding, subject string) verdict.Step {
	step := verdict.Step{Pos: f.Witness.Pos}
	_, text := r.Source.Expr(step.Pos)
	switch {
	case f.Note != "":
		step.Text = f.Note
	case f.Kind == summary.Elsewhere:
		step.Text = "the same field is tested here: " + text
	case f.Witness.Field != nil && f.Kind == summary.Unset:
		step.Text = "nothing in this package sets field " + f.Witness.Field.Name()
	case f.Witness.Field != nil:
		step.Text = "field " + f.Witness.Field.Name() + " holds decoded data, which may omit it or have a null"
	case f.Kind == summary.Unset:
		step.Text = "this literal leaves the field unset"
	case f.Witness.Op == ir.OpCall && f.X.Lo != f.X.Hi && f.Instr.Cond != ir.NonNil && f.Need == nil, f.Witness.Op == ir.OpIndexAddr:
		step.Text = "the bound comes from the data, by " + cmp.Or(text, "this read")
	default:
		step.Text = subject + " is filled in here, and stays empty if the data omits it"
	}
	return step
}

var actions = [...]string{
	ir.KindDeref: "dereferences it", ir.KindCall: "calls through it", ir.KindMapWrite: "writes to the map",
	ir.KindIndex: "indexes with it", ir.KindSlice: "slices with it", ir.KindToArray: "converts it to an array",
	ir.KindDivide: "divides by it", ir.KindMake: "passes it to make", ir.KindShift: "shifts by it",
	ir.KindAssert: "asserts its type", ir.KindCloseNil: "closes it",
}

// precondition returns the steps from a call to the operation that fails inside it.
func (r *Result) precondition(e entry) []verdict.Step {
	need := e.finding.Need
	if _, ok := e.inClosure(); ok {
		call := r.Source.Call(e.in.Pos)
		return []verdict.Step{{Pos: call.Pos, Text: call.Fun + " is then called"}}
	}
	var steps []verdict.Step
	last := summary.Where{Func: e.fn, Instr: e.in}
	for w := need.Where; w != nil; w = w.Next {
		if last = *w; w.Instr.Op == ir.OpCheck {
			site := r.Source.Operation(w.Func, w.Func.Ops[w.Instr.Operation])
			return append(steps, verdict.Step{Pos: site.Pos, Text: w.Func.Short + " then fails in " + cmp.Or(site.Text, "this operation")})
		}
		if len(steps) < trace.MaxNested && w.Next != nil {
			call := r.Source.Call(w.Instr.Pos)
			steps = append(steps, verdict.Step{Pos: call.Pos, Text: w.Func.Short + " passes it on to " + call.Fun})
		}
	}
	call := r.Source.Call(last.Instr.Pos)
	action := actions[need.Kind]
	if need.Check != "" {
		action = "panics on such an argument"
	}
	return append(steps, verdict.Step{Pos: call.Pos, Text: cmp.Or(call.Fun, "the callee") + " " + action})
}
