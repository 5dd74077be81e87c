package prove

import (
	"go/types"

	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
)

// hazardsOf returns the inputs on which fn may panic. Unless something shows otherwise, that is all.
func (pr *prover) hazardsOf(fn *ir.Func) []summary.Hazard {
	p := pr.pkg
	if fn == nil {
		return summary.AnyInput()
	}
	if f := p.funcs[fn]; f != nil && !f.Safe {
		if f.Rank >= pr.horizon || f.Ends || p.summarized(f).summary == nil {
			return summary.AnyInput() // it is recursive, or its analysis failed
		}
		return f.summary.Hazards
	}
	return p.hazards.Get(fn.Object, func() []summary.Hazard {
		if c := model.Safe(fn.Object); c != nil && !p.Tampers {
			return p.breaches(c, fn.Object.Signature())
		}
		// A contract replaces what is derived of the results, but not of the panics.
		if fn.Object != nil && fn.Object.Pkg() != p.Program.Pkg {
			if sum := p.Imports(fn.Object); sum != nil {
				return sum.Hazards
			}
		}
		return summary.AnyInput()
	})
}

var causeOfCheck = map[string]summary.Cause{
	"nilderef": summary.NilInput, "bounds": summary.BadRange, "negarg": summary.BadSize, "divzero": summary.ZeroInput,
}

// breaches returns the inputs that break a requirement of c.
func (p *Package) breaches(c *model.Contract, sig *types.Signature) (hazards []summary.Hazard) {
	needs := summary.FromContract(c, sig, p.Program.Sizes).Needs
	if len(needs) < len(c.Requires) {
		return summary.AnyInput()
	}
	for _, n := range needs {
		s := n.State
		inputs := len(s.Roots) - 2
		if machine.NewGoal(n.Cond, s.Roots[inputs], s.Roots[inputs+1]).Breach(s) {
			s.Roots = s.Roots[:inputs]
			hazards = append(hazards, summary.Hazard{State: s, Cause: causeOfCheck[n.Check], Arg: n.Arg})
		}
	}
	return hazards
}
