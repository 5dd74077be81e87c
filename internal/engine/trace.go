package engine

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strconv"
	"strings"

	"github.com/absvet/absvet/internal/abstract/interp"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/source"
	"github.com/absvet/absvet/internal/verdict"
)

// A trace has at most this many steps inside callees, and this many branches.
const (
	maxNested   = 3
	maxBranches = 3
)

// trace tells a finding's story: where the value comes from, the branches that
// let it through, and the operation in a callee that it breaks.
func (r *Result) trace(e entry, subject string) []verdict.Step {
	f := e.finding
	var steps []verdict.Step
	switch {
	case f.LateTest != nil:
		_, text := r.Source.Expr(f.LateTest.Pos)
		return valid([]verdict.Step{{Pos: f.LateTest.Pos, Text: "the test " + text + " comes only after this use"}})
	case f.Kind == summary.Length && f.Witness == nil:
		steps = append(steps, verdict.Step{Pos: e.in.Pos, Text: "nothing on the way here rules out that " + subject + " is 0"})
	case f.Witness != nil:
		steps = append(steps, r.witness(f, subject))
	default:
		steps = r.origin(f.Tag, maxNested)
	}
	path := slices.DeleteFunc(slices.Clone(f.Path), func(b interp.Branch) bool { return b.Detour })
	for _, b := range path[max(len(path)-maxBranches, 0):] {
		if pos, text := r.condition(e.fn, b.Block, b.Holds); text != "" {
			steps = append(steps, verdict.Step{Pos: pos, Text: "this goes on when " + text})
		}
	}
	if f.Need != nil {
		steps = append(steps, r.precondition(e)...)
	}
	if f.Doubt != "" && len(steps) > 0 {
		steps = append(steps, verdict.Step{Pos: e.in.Pos, Text: "the evidence is weak: " + f.Doubt})
	}
	return valid(steps)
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
				return []verdict.Step{{Pos: pos, Text: id.Name + " is " + constantText(e.fn, e.in.Args[0]) + " here"}}
			}
		}
	}
	paths := "on some path"
	if e.level == verdict.Sure {
		paths = "on every path"
	}
	return []verdict.Step{{Pos: at, Text: "the code before fixes " + cmp.Or(subject, "the operand") + " at this value " + paths}}
}

// Origin returns the steps that explain a tag. It must be called under [Result.With].
func (r *Result) Origin(tag state.Tag) []verdict.Step { return valid(r.origin(tag, maxNested)) }

func valid(steps []verdict.Step) (kept []verdict.Step) {
	for _, s := range steps {
		if s.Pos.IsValid() {
			kept = append(kept, s)
		}
	}
	return kept
}

// witness describes the code that casts suspicion on an operand.
func (r *Result) witness(f *interp.Finding, subject string) verdict.Step {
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

var negations = map[token.Token]token.Token{
	token.EQL: token.NEQ, token.NEQ: token.EQL, token.LSS: token.GEQ, token.GEQ: token.LSS, token.GTR: token.LEQ, token.LEQ: token.GTR,
}

// condition says what is so when the test at the end of b has the outcome holds. The text is empty if the test has no source.
func (r *Result) condition(fn *ir.Func, b *ir.Block, holds bool) (token.Pos, string) {
	cond := b.Succs[0].Cond
	info := &fn.Regs[cond]
	if strings.HasPrefix(b.Succs[0].To.Comment, "range") {
		return token.NoPos, ""
	}
	pos, text := info.Pos, r.Source.Name(fn, cond)
	if def := info.Def; def != nil {
		pos = def.Pos
		if expr, whole := r.Source.Expr(def.Pos); expr != nil && (def.Op == ir.OpBinary || def.Op == ir.OpCall && len(def.Dsts) == 1) {
			pos, text = expr.Pos(), whole
			binary, ok := expr.(*ast.BinaryExpr)
			switch {
			case ok && negations[binary.Op] != token.ILLEGAL && (holds || fn.Regs[def.Args[0]].Shape.Class != ir.Float):
				op := binary.Op
				if !holds {
					op = negations[op]
				}
				return pos, source.Text(binary.X) + " " + op.String() + " " + source.Text(binary.Y)
			case def.Op == ir.OpBinary && !ok && holds:
				return pos, "case " + text + " applies"
			case def.Op == ir.OpBinary && !ok:
				return pos, "case " + text + " does not apply"
			}
		}
	}
	if text == "" {
		return pos, ""
	}
	return pos, fmt.Sprintf("%s is %t", text, holds)
}

// origin returns the steps by which the evidence of a tag arises, innermost first.
func (r *Result) origin(tag state.Tag, depth int) []verdict.Step {
	why := r.pkg.Reason(tag)
	switch {
	case why == nil:
		return nil
	case why.Phi != ir.NoReg:
		name := cmp.Or(why.Func.Regs[why.Phi].Name, "the value")
		return []verdict.Step{{Pos: r.Source.Origin(why.Func, why.Phi, why.Block), Text: name + " is " + constantText(why.Func, why.Value) + " here"}}
	case why.Instr == nil:
		pos, text := r.condition(why.Func, why.Block, why.Holds)
		if text == "" {
			return loopStep(why.Block)
		}
		if summary.KindOf(tag) == summary.Guard && why.Func.Regs[why.Block.Succs[0].Cond].Def != nil {
			return []verdict.Step{{Pos: pos, Text: "the test ensures only that " + text}}
		}
		return []verdict.Step{{Pos: pos, Text: "the code expects a case where " + text}}
	case why.Instr.Op == ir.OpCall && why.Value == ir.NoReg:
		var steps []verdict.Step
		if why.Note == "" && depth > 0 && why.Callee != nil && len(why.Callee.Blocks) > 0 {
			steps = r.origin(why.Inner, depth-1)
		}
		call := r.Source.Call(why.Instr.Pos)
		return append(steps, verdict.Step{Pos: call.Pos, Text: r.returns(why, summary.KindOf(tag), len(steps) > 0)})
	}
	return []verdict.Step{r.made(why)}
}

// loopStep describes the test of a range loop, which has no source of its own.
func loopStep(b *ir.Block) []verdict.Step {
	for _, block := range [...]*ir.Block{b, b.Succs[0].To} {
		for _, in := range block.Instrs {
			if in.Pos.IsValid() {
				return []verdict.Step{{Pos: in.Pos, Text: "the range loop goes up to the last index that it saw at its start"}}
			}
		}
	}
	return nil
}

// returns says what a call brings. explained says that the steps before show the callee's side.
func (r *Result) returns(why *interp.Reason, kind summary.Kind, explained bool) string {
	call := r.Source.Call(why.Instr.Pos)
	name := cmp.Or(call.Fun, "the call")
	if why.Note != "" {
		note := why.Note
		for i, arg := range call.Args {
			note = strings.ReplaceAll(note, "{"+strconv.Itoa(i)+"}", arg)
		}
		if why.Callee != nil {
			name = why.Callee.Short
		}
		return name + " " + note
	}
	switch kind {
	case summary.Failure:
		return name + " returns " + zeroText(why) + " when it fails"
	case summary.Discarded:
		return name + " may fail, and its last result is discarded"
	case summary.Guard:
		if explained {
			return name + " ensures no more than that"
		}
		return "the tests in " + name + " let this value through"
	case summary.Unset:
		return name + " may leave it unset"
	case summary.MapMiss:
		return name + " returns the zero value for a missing key"
	}
	return name + " may return " + zeroText(why)
}

// zeroText names the bad value that a call returns.
func zeroText(why *interp.Reason) string {
	dsts := why.Instr.Dsts
	for _, r := range dsts[:max(len(dsts)-1, min(len(dsts), 1))] {
		if why.Func.Regs[r].Shape.Class.Nilable() {
			return "nil"
		}
	}
	return "this value"
}

// made describes an instruction that makes or hands on the value.
func (r *Result) made(why *interp.Reason) verdict.Step {
	fn, in := why.Func, why.Instr
	step := verdict.Step{Pos: in.Pos}
	_, text := r.Source.Expr(in.Pos)
	switch in.Op {
	case ir.OpReturn:
		if why.Value == ir.NoReg {
			step.Text = fmt.Sprintf("%s may return %t here", fn.Short, why.Holds)
		} else {
			step.Text = fn.Short + " returns " + constantText(fn, why.Value) + " here"
		}
	case ir.OpStore:
		step.Text = cmp.Or(strings.TrimPrefix(r.Source.Name(fn, in.Args[0]), "&"), "the value") + " is set to " + constantText(fn, why.Value) + " here"
	case ir.OpCall:
		step.Text = constantText(fn, why.Value) + " is passed here"
	case ir.OpAlloc:
		step.Text = "this literal leaves it at its zero value"
		if name := fn.Regs[in.Dst()].Name; name != "" {
			step.Text = name + " starts as its zero value"
		}
	case ir.OpLookup:
		step.Text = cmp.Or(text, "the lookup") + " is nil if the key is absent"
	case ir.OpRecv:
		step.Text = cmp.Or(text, "the receive") + " is nil if the channel is closed"
	case ir.OpLoad:
		step.Text = why.Note
	case ir.OpUnbox:
		step.Text = cmp.Or(text, "the assertion") + " is nil if the type differs"
	case ir.OpConvert:
		step.Text = cmp.Or(text, "the conversion") + " is 0 for a fraction, which the test for 0 lets through"
	default:
		step.Text = "the slice is made empty here"
	}
	return step
}

func constantText(fn *ir.Func, r ir.Reg) string {
	switch info := &fn.Regs[r]; {
	case info.Const != nil:
		return info.Const.String()
	case info.Shape.Class.Nilable():
		return "nil"
	case info.Shape.Class == ir.Int:
		return "0"
	}
	return "the zero value"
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
		if len(steps) < maxNested && w.Next != nil {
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
