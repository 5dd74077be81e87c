package interp

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

// A lateTest is a comparison with a constant that an earlier operation has
// decided by not failing. The code expects the bad value, but too late.
type lateTest struct {
	test      *ir.Instr
	operand   ir.Reg
	operation int32
}

// noteLateTest sees a comparison with its result.
func (pr *prover) noteLateTest(s *state.State, in *ir.Instr, result term) {
	if result.Var != 0 || !in.Pos.IsValid() {
		return
	}
	for i, r := range in.Args {
		if pr.fn.Regs[in.Args[1-i]].Kind != ir.RegConst || pr.fn.Regs[r].Kind.Static() {
			continue
		}
		if v := pr.vals[r]; v.Off == 0 && s.Info(v).Used != 0 {
			block := &pr.blocks[pr.block.Index]
			block.lateTests = append(block.lateTests, lateTest{in, r, s.Info(v).Used - 1})
		}
	}
}

// addLateTests adds the operations whose operand is tested only afterwards.
func (p *Package) addLateTests(f *function, findings []Finding, weak bool) []Finding {
	var dom *ir.Dominators
	for i, block := range f.general.blocks {
		for _, t := range block.lateTests {
			late := Finding{Kind: summary.Contradiction, LateTest: t.test, Doubt: f.lateDoubt(f.Blocks[i])}
			if late.Doubt != "" && !weak {
				continue
			}
			if dom == nil {
				dom = ir.NewDominators(f.Func)
			}
			late.Instr = f.precedingCheck(dom, t, f.Blocks[i])
			switch j := slices.IndexFunc(findings, func(x Finding) bool { return x.Instr == late.Instr }); {
			case late.Instr == nil:
			case j < 0:
				findings = append(findings, late)
			case findings[j].Doubt != "" && late.Doubt == "":
				findings[j] = late
			}
		}
	}
	return findings
}

// precedingCheck returns an unproven check that the operation makes of the tested expression, if every path to b passes it.
func (f *function) precedingCheck(dom *ir.Dominators, t lateTest, b *ir.Block) (check *ir.Instr) {
	for _, home := range f.Blocks {
		for _, in := range home.Instrs {
			if in.Op == ir.OpCheck && in.Operation == t.operation && f.sameMeasure(in.Args[len(in.Args)-1], t.operand) &&
				f.general.outcomes[in.Index]&MayFail != 0 && dom.Dominates(home, b) {
				check = in
			}
		}
	}
	return check
}

// lateDoubt says why a late test in block b is weak evidence, or returns "".
func (f *function) lateDoubt(b *ir.Block) string {
	switch {
	case b.Comment == "switch.next" || len(b.Succs) == 2 && b.Succs[0].To.Comment == "switch.body":
		return "the switch may list the case only for completeness"
	case f.order.IsHead(b.Index):
		return "the loop's test may be meant for later iterations"
	}
	return ""
}
