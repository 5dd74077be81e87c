package suspect

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

// addLateTests adds the operations whose operand is tested only afterwards.
func (p *Package) addLateTests(f *function, findings []Finding, outcomes []machine.Outcome) []Finding {
	var dom *ir.Dominators
	for _, t := range p.Proofs.LateTests(f.Func.Func) {
		if dom == nil {
			dom = ir.NewDominators(f.Func.Func)
		}
		late := Finding{Instr: f.precedingCheck(dom, t, outcomes), Kind: summary.Contradiction, LateTest: t.Test}
		if f.Order.IsHead(t.Block.Index) {
			late.Doubt = "the loop's test may be meant for later iterations"
		}
		switch j := slices.IndexFunc(findings, func(x Finding) bool { return x.Instr == late.Instr }); {
		case late.Instr == nil:
		case j < 0:
			findings = append(findings, late)
		case findings[j].Doubt != "" && late.Doubt == "":
			findings[j] = late
		}
	}
	return findings
}

// precedingCheck returns an unproven check that the operation makes of the tested expression, if every path to the test passes it.
func (f *function) precedingCheck(dom *ir.Dominators, t machine.LateTest, outcomes []machine.Outcome) (check *ir.Instr) {
	for _, home := range f.Blocks {
		for _, in := range home.Instrs {
			if in.Op == ir.OpCheck && in.Operation == t.Operation && f.sameMeasure(in.Args[len(in.Args)-1], t.Operand) &&
				outcomes[in.Index]&machine.MayFail != 0 && dom.Dominates(home, t.Block) {
				check = in
			}
		}
	}
	return check
}
