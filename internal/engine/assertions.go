package engine

import (
	"golang.org/x/tools/go/analysis"

	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/interp"
	"github.com/absvet/absvet/internal/abstract/typeflow"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// A flow is the inference of dynamic types. A fault in it costs the package this refinement alone.
type flow struct {
	*typeflow.Flow
	faults []verdict.Fault
}

// guard runs step, unless an earlier one has failed.
func (f *flow) guard(prog *ir.Program, step func()) {
	if len(f.faults) == 0 {
		f.faults = guard(prog, "inferring dynamic types", step)
	}
}

// newFlow returns the flow of dynamic types in the package, and exports what its importers need.
func newFlow(pass *analysis.Pass, pkg *interp.Package) *flow {
	var facts []*typeflow.Fact
	for _, imported := range directImports(pass) {
		if fact := new(typeflow.Fact); pass.ImportPackageFact(imported, fact) {
			facts = append(facts, fact)
		}
	}
	f := &flow{Flow: typeflow.New(pkg.Program, pkg.PointsTo, invariants{pkg}, facts)}
	// The standard library exports nothing: its documentation, not its code, says which types it returns.
	if m := pass.Module; m != nil && m.Path != "" && m.Path != "std" {
		f.guard(pkg.Program, func() {
			if fact := f.Fact(); fact != nil {
				pass.ExportPackageFact(fact)
			}
		})
	}
	return f
}

// refineAssertions adds what the flow of dynamic types says to the verdicts on type assertions.
func (r *Result) refineAssertions(f *flow) {
	var judgements []typeflow.Judgement
	f.guard(r.Program, func() { judgements = f.Judge(r.Source) })
	r.Stats.Faults = append(r.Stats.Faults, f.faults...)

	check := checkOfKind[ir.KindAssert]
	entries := r.entries[check]
	at := map[*ir.Instr]int{}
	for i, e := range entries {
		at[e.in] = i
	}
	for _, j := range judgements {
		if i, ok := at[j.Assertion]; ok && entries[i].level == verdict.Proved {
			continue
		}
		e := entry{fn: j.Func, in: j.Instr, level: j.Level, worded: &j.Verdict}
		if j.Level == verdict.Sure && r.deliberate(&e) {
			continue
		}
		if i, ok := at[e.in]; !ok {
			r.add(check, e)
		} else if e.level == verdict.Proved || e.level >= entries[i].level {
			r.entries[check][i] = e
		}
	}
}

// invariants implements [typeflow.Invariants].
type invariants struct{ *interp.Package }

func (inv invariants) NeverNil(fn *ir.Func, in *ir.Instr, x ir.Reg) bool {
	seen, all := false, true
	replayed := inv.Replay(fn, func(v interp.View, at *ir.Instr) {
		if at == in {
			n, _ := v.Nilness(x)
			seen, all = true, all && n == nilness.NonNil
		}
	})
	return replayed && seen && all
}
