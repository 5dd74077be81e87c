package prove

import (
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
)

// LateTests returns the late tests of fn, for any caller.
func (p *Package) LateTests(fn *ir.Func) []machine.LateTest {
	if f := p.analysed(fn); f != nil {
		return f.general.lateTests
	}
	return nil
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
		if v := pr.Vals[r]; v.Off == 0 && s.Info(v).Used != 0 {
			block := &pr.blocks[pr.Block.Index]
			block.lateTests = append(block.lateTests, machine.LateTest{Test: in, Block: pr.Block, Operand: r, Operation: s.Info(v).Used - 1})
		}
	}
}
