package engine

import (
	"cmp"
	"go/ast"
	"slices"

	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/abstract/suspect"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

var checkOfKind = [...]string{
	ir.KindDeref: "nilderef", ir.KindCall: "nilderef", ir.KindMapWrite: "nilderef",
	ir.KindIndex: "bounds", ir.KindSlice: "bounds", ir.KindToArray: "bounds",
	ir.KindDivide: "divzero", ir.KindMake: "negarg", ir.KindShift: "negarg",
	ir.KindAssert: "typeassert", ir.KindCloseNil: "typestate",
}

func checkOfNeed(n *summary.Need) string {
	if n.Check != "" {
		return n.Check
	}
	return checkOfKind[n.Kind]
}

// judgeOperations gives each operation the level that its proof or its suspicion earns.
func (r *Result) judgeOperations() {
	judged := func(fn *ir.Func) bool {
		return len(fn.Blocks) > 0 && !fn.Synthetic && (!fn.Generated || r.opts.InGenerated() || r.opts.Detail)
	}
	r.Proofs.Analyze()
	r.Proofs.Crew.Do(func() { r.Proofs.Refine(judged) }, func() { r.Suspicions.Search(judged) })
	for _, fn := range r.Program.Funcs {
		if judged(fn) {
			r.judge(fn)
		}
	}
}

func (r *Result) judge(fn *ir.Func) {
	outcomes, risks := r.Proofs.Outcomes(fn), r.Proofs.Risks(fn)
	findings := r.Suspicions.Findings(fn)
	at, repeats := make(map[*ir.Instr]*suspect.Finding, len(findings)), r.repeats(fn, findings)
	for i := range findings {
		at[findings[i].Instr] = &findings[i]
	}
	ops := make([]entry, len(fn.Ops))
	var risky []*ir.Instr
	for in := range fn.Instructions() {
		e := entry{fn: fn, in: in, level: verdict.Unproven}
		if outcomes != nil && outcomes[in.Index]&machine.MayFail == 0 {
			e.level = verdict.Proved
		}
		if in.Op == ir.OpCheck || in.Op == ir.OpCall {
			e.finding = at[in]
			r.rank(&e, repeats[in])
		}
		risk := riskOf(in, risks)
		switch {
		case in.Op == ir.OpCheck:
			if op := &ops[in.Operation]; op.in == nil || e.level > op.level {
				*op = e
			}
		case !in.Pos.IsValid():
		case e.finding != nil:
			r.add(checkOfNeed(e.finding.Need), e)
		case outcomes != nil && outcomes[in.Index] != 0 && r.requirement(in) != nil && (e.level != verdict.Proved || !risk.Open):
			r.add(checkOfNeed(r.requirement(in)), e)
		case risk.Exists:
			risky = append(risky, in)
		}
	}
	r.addRisks(fn, risky, risks, ops)
	for i, e := range ops {
		if e.in != nil && fn.Ops[i].Pos.IsValid() {
			r.add(checkOfKind[fn.Ops[i].Kind], e)
		}
	}
}

// requirement returns what the contract of a called function requires, or nil.
func (r *Result) requirement(call *ir.Instr) *summary.Need {
	if sum := r.Proofs.Contract(call); sum != nil && len(sum.Needs) > 0 {
		return &sum.Needs[0]
	}
	return nil
}

func (r *Result) add(check string, e entry) {
	if r.inScope(e.fn) || e.level == verdict.Sure || r.opts.Detail {
		r.entries[check] = append(r.entries[check], e)
	}
}

// rank raises the level of an entry by its evidence.
func (r *Result) rank(e *entry, repeats bool) {
	f := e.finding
	sure := e.level != verdict.Proved && r.Proofs.AlwaysFails(e.fn, e.in) || f != nil && f.Literal && f.Need.Exact
	// A constant argument is a guess of the searcher's until the prover has followed it into the callee.
	tested := !sure && f != nil && f.Literal && f.Need.Where != nil
	sure = sure || tested && r.Proofs.FailsFrom(e.fn, e.in, f.Need.Where)
	switch {
	case f == nil && !sure:
	case (sure || f.Definite && f.Kind == summary.Source) && r.deliberate(e):
		e.level = verdict.Unproven
	case sure:
		e.level = verdict.Sure
	case f.Doubt != "" || tested || repeats:
		e.level = verdict.Possible
	default:
		e.level = verdict.Likely
	}
}

// repeats returns the instructions whose finding has the same cause as an earlier strong one.
func (r *Result) repeats(fn *ir.Func, findings []suspect.Finding) map[*ir.Instr]bool {
	type cause struct {
		reason *suspect.Reason
		call   *ir.Instr // in its place, for all evidence of one kind that a call brings
		kind   summary.Kind
	}
	seen, repeated := map[cause]bool{}, map[*ir.Instr]bool{}
	for _, f := range slices.SortedFunc(slices.Values(findings), func(a, b suspect.Finding) int {
		return cmp.Or(cmp.Compare(a.Instr.Pos, b.Instr.Pos), cmp.Compare(a.Instr.Index, b.Instr.Index))
	}) {
		c := cause{reason: r.Suspicions.Reason(fn, f.Tag)}
		if c.reason == nil {
			continue
		}
		if c.reason.Callee != nil {
			c = cause{call: c.reason.Instr, kind: f.Kind}
		}
		repeated[f.Instr], seen[c] = seen[c], seen[c] || f.Doubt == ""
	}
	return repeated
}

// deliberate reports whether the code provokes the failure: to recover from it, or to crash.
func (r *Result) deliberate(e *entry) bool {
	for fn := e.fn; fn != nil; fn = fn.Parent {
		if r.Proofs.Recovers(fn) {
			return true
		}
	}
	if r.Proofs.CalledUnderRecover(e.fn) {
		return true
	}
	if e.in.Op != ir.OpCheck {
		return false
	}
	// *(*T)(nil) and any(nil).(T) say what they mean.
	var operand ast.Expr
	switch site := r.Source.Operation(e.fn, e.fn.Ops[e.in.Operation]).Expr.(type) {
	case *ast.StarExpr:
		operand = site.X
	case *ast.TypeAssertExpr:
		if call, ok := ast.Unparen(site.X).(*ast.CallExpr); ok && len(call.Args) == 1 && r.Program.Info.Types[call.Args[0]].IsNil() {
			operand = call
		}
	}
	conversion, ok := ast.Unparen(operand).(*ast.CallExpr)
	return ok && r.Program.Info.Types[conversion.Fun].IsType()
}
