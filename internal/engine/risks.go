package engine

import (
	"cmp"
	"go/token"

	"github.com/absvet/absvet/internal/abstract/prove"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

var checkOfCause = [...]string{
	summary.Obscure: "negarg", summary.NilInput: "nilderef", summary.BadRange: "bounds",
	summary.BadSize: "negarg", summary.ZeroInput: "divzero", summary.Callback: "negarg",
}

// riskOf returns the risk of in. Where the analysis failed, every call has one.
func riskOf(in *ir.Instr, risks []prove.Risk) prove.Risk {
	if risks == nil {
		call := in.Op == ir.OpCall && in.Mode != ir.CallDeferred
		return prove.Risk{Exists: call, Open: call}
	}
	return risks[in.Index]
}

// addRisks gives verdicts to instructions that can fail beyond their checks. A call
// through a value, or a make, is one operation with its checks, whose entries are in ops.
func (r *Result) addRisks(fn *ir.Func, risky []*ir.Instr, risks []prove.Risk, ops []entry) {
	checked := map[token.Pos]*entry{}
	for i, op := range fn.Ops {
		if op.Kind == ir.KindCall || op.Kind == ir.KindMake {
			checked[op.Pos] = &ops[i]
		}
	}
	for _, in := range risky {
		risk, op := riskOf(in, risks), checked[in.Pos]
		if op != nil && (op.level != verdict.Proved || !risk.Open) {
			continue
		}
		e := entry{fn: fn, in: in, level: verdict.Proved}
		if risk.Open {
			e.level = verdict.Unproven
		}
		e.risk = &risk
		switch {
		case op != nil:
			e.in = op.in
			*op = e
		case in.Op == ir.OpCall && (in.Callee == nil || in.Callee.Synthetic && risk.Cause == summary.Obscure):
			r.add(checkOfKind[ir.KindCall], e)
		default:
			r.add(checkOfCause[risk.Cause], e)
		}
	}
}

// describeRisk puts the risk of an entry into words.
func (r *Result) describeRisk(e entry) verdict.Verdict {
	call := r.Source.Call(e.in.Pos)
	v := verdict.Verdict{Level: e.level, Func: e.fn.Short, Pos: call.Pos, End: call.End}
	if call.Expr == nil {
		v.Pos, v.End = e.in.Pos, e.in.Pos
	}
	where := cmp.Or(call.Text, "this call")
	var subject string
	if arg := int(e.risk.Arg); e.in.Op == ir.OpCall && e.in.Callee != nil && !e.in.Callee.Synthetic && arg < len(call.Args) {
		subject = call.Args[arg]
	}
	switch cause := e.risk.Cause; {
	case e.level == verdict.Proved:
		v.Message = where + " does not panic"
	case e.in.Op == ir.OpClosure:
		_, text := r.Source.Expr(e.in.Pos)
		v.Message = claim(e.level, "the receiver", "", "not nil", cmp.Or(text, "this method value"))
	case cause == summary.BadSize && e.in.Op != ir.OpCall:
		v.Message = claim(e.level, "the size", "", "small enough", where)
	case cause == summary.NilInput && subject != "":
		v.Message = claim(e.level, subject, "", "not nil", where)
	case cause == summary.ZeroInput && subject != "":
		v.Message = claim(e.level, subject, "", "not 0", where)
	case (cause == summary.BadRange || cause == summary.BadSize) && subject != "":
		v.Message = claim(e.level, subject, "", "in range", where)
	default:
		v.Message = "cannot prove that " + where + " does not panic"
	}
	return v
}
