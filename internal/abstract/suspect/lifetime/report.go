package lifetime

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/source"
	"github.com/absvet/absvet/internal/verdict"
	"github.com/absvet/absvet/internal/verdict/trace"
)

// Judge follows Walk, and ends the analysis. It returns the verdicts of both checks, in no particular order, and the
// defects of the analysis that cost a function its verdicts. Each close, send
// and unlock that has neither a proof nor evidence against it is unproven.
func (p *Package) Judge(words trace.Builder) (verdicts []verdict.Verdict, faults []verdict.Fault) {
	r := reporter{words, make(map[*ir.Instr]bool)}
	failures := slices.Concat(p.failures, p.misorders())
	slices.SortStableFunc(failures, func(a, b failed) int { return int(b.level()) - int(a.level()) })
	for _, f := range failures {
		// One cause gives one finding: the first use after a Put or a Close stands for the later ones.
		at := f.place()
		if at.fn.Synthetic || !at.in.Pos.IsValid() || p.flow.Proved(at.fn, at.in) || r.done[at.in] || f.fault >= useOfClosed && r.done[f.cause.at] {
			continue
		}
		r.done[at.in] = true
		if f.fault >= useOfClosed {
			r.done[f.cause.at] = true
		}
		verdicts = append(verdicts, r.finding(&f, at))
	}
	for _, fn := range p.prog.Funcs {
		for in := range fn.Instructions() {
			if !fn.Synthetic && !r.done[in] && in.Mode != ir.CallDeferred {
				verdicts = r.unsuspected(verdicts, fn, in, p.flow)
			}
		}
	}
	p.funcs, p.failures, p.spare, p.writes = nil, nil, nil, nil
	return verdicts, p.faults.All()
}

// place returns where the fix belongs: at the operation, unless that is in a
// helper that only does as it is told, or the path starts in a test.
func (f *failed) place() site {
	op := f.op
	if op.in == f.at || f.calls != nil {
		return op
	}
	if op.fn == nil || op.fn.Synthetic || f.fn.Test != op.fn.Test || f.fault >= useOfClosed ||
		op.fn.Parent == nil && (op.fn.Regs[op.operand].Kind == ir.RegParam || len(op.fn.Blocks) == 1) {
		return site{fn: f.fn, in: f.at}
	}
	return op
}

// A reporter words verdicts.
type reporter struct {
	trace.Builder
	done map[*ir.Instr]bool // it has a finding, or is the cause of one
}

// locate is Span, but knows which case of a select sends on the operand.
func (r reporter) locate(op site) (pos, end token.Pos) {
	if op.in.Op != ir.OpSelect {
		return r.Span(op.in)
	}
	if stmt, ok := r.Source.Path(op.in.Pos)[0].(*ast.SelectStmt); ok {
		i := 0
		for _, clause := range stmt.Body.List {
			comm := clause.(*ast.CommClause).Comm
			if comm == nil {
				continue
			}
			if send, ok := comm.(*ast.SendStmt); ok && op.in.Args[i] == op.operand {
				return send.Arrow, send.Arrow
			}
			i += 2
		}
	}
	return r.Span(op.in)
}

// name returns what the source calls the operand of op, or the fallback.
func (r reporter) name(op site, fallback string) string {
	if op.fn == nil || op.fn.Synthetic || op.operand == ir.NoReg {
		return fallback
	}
	i := slices.Index(op.in.Args, op.operand)
	switch op.in.Op {
	case ir.OpCall, ir.OpClose:
		if op.in.Op == ir.OpCall && op.in.Callee == nil && op.in.Method == nil {
			i--
		}
		if args := r.Source.Call(op.in.Pos).Args; i >= 0 && i < len(args) {
			return strings.TrimPrefix(args[i], "&")
		}
	case ir.OpReturn:
		if ret, ok := r.Source.Path(op.in.Pos)[0].(*ast.ReturnStmt); ok && len(ret.Results) == len(op.in.Args) {
			return source.Text(ret.Results[i])
		}
	}
	if name := r.Source.Name(op.fn, op.operand); name != "" {
		return strings.TrimPrefix(name, "&")
	}
	return fallback
}

// unsuspected appends a verdict for in if it panics when its operand is in the wrong state.
func (r reporter) unsuspected(list []verdict.Verdict, fn *ir.Func, in *ir.Instr, flow Flow) []verdict.Verdict {
	op := notPrimitive
	if in.Op == ir.OpCall {
		op = primitiveOf(in.Callee, in.Target())
	}
	add := func(operand ir.Reg, noun, state string) {
		v := verdict.Verdict{Check: Typestate, Level: verdict.Unproven, Func: fn.Short}
		v.Pos, v.End = r.locate(site{fn, in, operand})
		if v.Message = r.name(site{fn, in, operand}, noun) + " is " + state; flow.Proved(fn, in) {
			v.Level = verdict.Proved
		} else {
			v.Message = "cannot prove that " + v.Message
		}
		list = append(list, v)
	}
	switch {
	case !in.Pos.IsValid():
	case in.Op == ir.OpClose, in.Op == ir.OpSend, op == builtinClose:
		add(in.Args[0], "the channel", "open")
	case op == mutexUnlock, op == mutexReadUnlock:
		add(in.Args[0], "the mutex", "locked")
	case in.Op == ir.OpSelect:
		for i := 0; i < len(in.Args); i += 2 {
			if in.Args[i+1] != ir.NoReg {
				add(in.Args[i], "the channel", "open")
			}
		}
	}
	return list
}
