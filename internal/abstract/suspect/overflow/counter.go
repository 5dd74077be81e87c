package overflow

import (
	"fmt"
	"go/token"
	"slices"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// narrowCounter suspects the step of a loop's counter, if the loop's test may
// still hold at the end of the counter's type. The loop then starts over.
func (f *function) narrowCounter(in *ir.Instr) (candidate, bool) {
	counter := in.Args[0]
	if !is(in, token.ADD, token.SUB) || f.Regs[counter].Kind != ir.RegPhi || !f.isConstant(in.Args[1]) ||
		!slices.Contains(f.uses().Phis(in.Dst()), counter) {
		return candidate{}, false
	}
	head := f.Regs[counter].Block
	if head.Ranges || len(head.Succs) != 2 || slices.ContainsFunc(head.Succs[1].To.Succs, func(e ir.Edge) bool { return e.To == head.Succs[0].To }) {
		return candidate{}, false // no one test keeps the loop going
	}
	test := f.Regs[head.Succs[0].Cond].Def
	if !isOrder(test) {
		return candidate{}, false
	}
	side := slices.IndexFunc(test.Args, func(r ir.Reg) bool { return f.Unconverted(r) == counter })
	if side < 0 {
		return candidate{}, false
	}
	limit := test.Args[1-side]
	rising, upTo := in.Token == token.ADD, is(test, token.LSS, token.LEQ) == (side == 0)
	if rising != upTo {
		return candidate{}, false // as in i-- while i < n, which ends by wrapping
	}
	inclusive, widened := is(test, token.LEQ, token.GEQ), test.Args[side] != counter
	s := candidate{level: verdict.Possible, evidence: "weak guard"}
	if f.isConstant(limit) && (inclusive || widened) || f.shape(counter).Bits <= 16 && rising && (inclusive || widened) {
		s.level = verdict.Likely
	}
	s.explain = func(v *verdict.Verdict, r reach) {
		name, last := f.name(counter), r.x.Hi
		if !rising {
			last = r.x.Lo
		}
		v.Trace = f.step(test, fmt.Sprintf("may hold when %s is %d", name, last))
		f.locate(v, test)
		v.Message = fmt.Sprintf("the counter %s may wrap around in %s before the loop ends", name, f.typeName(counter))
	}
	return s, true
}
