package prove

import (
	"go/types"

	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
)

// hazardsOf returns the inputs on which fn may panic. Unless something shows otherwise, that is all.
func (p *Package) hazardsOf(fn *ir.Func) []summary.Hazard {
	if fn == nil {
		return summary.AnyInput()
	}
	if hazards, ok := p.hazards[fn.Object]; ok {
		return hazards
	}
	if c := model.Safe(fn.Object); c != nil && !p.Tampers {
		p.hazards[fn.Object] = p.breaches(c, fn.Object.Signature())
		return p.hazards[fn.Object]
	}
	if f := p.funcs[fn]; f != nil {
		if p.Summary(fn); f.summary != nil {
			return f.summary.Hazards
		}
		return summary.AnyInput() // it is recursive, or its analysis failed
	}
	if fn.Object == nil || fn.Object.Pkg() == p.Program.Pkg {
		return summary.AnyInput()
	}
	// A contract replaces what is derived of the results, but not of the panics.
	p.hazards[fn.Object] = summary.AnyInput()
	if sum := p.Imports(fn.Object); sum != nil {
		p.hazards[fn.Object] = sum.Hazards
	}
	return p.hazards[fn.Object]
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
