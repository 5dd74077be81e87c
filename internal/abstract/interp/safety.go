package interp

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/abstract/effects"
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
	if c := model.Safe(fn.Object); c != nil && !p.tampers {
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
	if sum := p.imports(fn.Object); sum != nil {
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
		if newGoal(n.Cond, s.Roots[inputs], s.Roots[inputs+1]).breach(s) {
			s.Roots = s.Roots[:inputs]
			hazards = append(hazards, summary.Hazard{State: s, Cause: causeOfCheck[n.Check], Arg: n.Arg})
		}
	}
	return hazards
}

// tampers reports whether the package may write a variable of the standard
// library. What is listed of the library then proves less.
func tampers(prog *ir.Program) bool {
	if prog.Pkg == nil || model.Standard(prog.Pkg.Path()) {
		return false
	}
	for _, fn := range prog.Funcs {
		if fn.Test {
			continue
		}
		standard := func(r ir.Reg) bool {
			g := fn.Regs[effects.Root(fn, r)].Global
			return g != nil && g.Object != nil && model.Standard(g.Object.Pkg().Path())
		}
		for _, b := range fn.Blocks {
			if slices.ContainsFunc(b.Instrs, func(in *ir.Instr) bool {
				return in.Op != ir.OpLoad && in.Op != ir.OpFieldAddr && in.Op != ir.OpIndexAddr && slices.ContainsFunc(in.Args, standard)
			}) || slices.ContainsFunc(b.Succs, func(e ir.Edge) bool { return slices.ContainsFunc(e.Args, standard) }) {
				return true
			}
		}
	}
	return false
}
