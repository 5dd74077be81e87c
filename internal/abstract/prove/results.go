package prove

import (
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// coversOf returns lists of runs, each of which covers every call of f. The last has the finest contexts.
func (p *Package) coversOf(f *function) [][]*run {
	covers := [][]*run{{f.general}}
	if f.Test || p.Options.Context == config.Selective && !p.refines(f) {
		return covers
	}
	born := p.contexts.bornRuns(f)
	for depth, runs := range p.contexts.contextRuns(f) {
		if runs != nil {
			covers = append(covers, runs)
		}
		if born != nil && born[depth] != nil && born[depth].improves(covers) {
			covers = append(covers, born[depth:depth+1])
		}
	}
	return covers
}

// contextRuns returns, for each depth that the strategy analyses, runs that cover every call of f, or nil.
func (c *contexts) contextRuns(f *function) (byDepth [][]*run) {
	if c.Options.Context == config.Selective {
		return [][]*run{c.refine(f)}
	}
	c.deepened.Do(func() { c.guard(f.Func.Func, c.deepen) })
	for _, runs := range c.depths {
		byDepth = append(byDepth, runs[f])
	}
	return byDepth
}

// improves reports whether r proves something that the covers do not.
func (r *run) improves(covers [][]*run) bool {
	for i, o := range r.outcomes {
		if o&machine.MayFail == 0 && outcomeIn(covers, i)&machine.MayFail != 0 || !r.risks[i].Open && openIn(covers, i) {
			return true
		}
	}
	return false
}

// analysed returns fn's function, or nil if it has no results.
func (p *Package) analysed(fn *ir.Func) *function {
	if f := p.funcs[fn]; f != nil && !p.summarized(f).faulty.Load() {
		return f
	}
	return nil
}

// Outcomes returns, by Instr.Index, what may happen at each check of fn and at
// each call that has requirements. It is nil if the analysis of fn failed.
func (p *Package) Outcomes(fn *ir.Func) []machine.Outcome {
	f := p.analysed(fn)
	if f == nil {
		return nil
	}
	covers, outcomes := p.coversOf(f), make([]machine.Outcome, fn.Instrs)
	for i := range outcomes {
		outcomes[i] = outcomeIn(covers, i)
	}
	return outcomes
}

// outcomeIn returns what every cover allows at the instruction of that index.
func outcomeIn(covers [][]*run, index int) machine.Outcome {
	outcome := machine.MayPass | machine.MayFail
	for _, runs := range covers {
		var possible machine.Outcome
		for _, r := range runs {
			possible |= r.outcomes[index]
		}
		if outcome &= possible; outcome == 0 {
			break
		}
	}
	return outcome
}

// AlwaysFails reports whether the check or call in fails whenever it is reached, whatever the caller.
func (p *Package) AlwaysFails(fn *ir.Func, in *ir.Instr) bool {
	f := p.analysed(fn)
	return f != nil && f.general.outcomes[in.Index] == machine.MayFail
}

// Proved reports whether a close, a send or a select of fn never meets a closed channel.
func (p *Package) Proved(fn *ir.Func, in *ir.Instr) bool {
	if in.Op != ir.OpClose && in.Op != ir.OpSend && in.Op != ir.OpSelect {
		return false
	}
	f := p.analysed(fn)
	return f != nil && outcomeIn(p.coversOf(f), int(in.Index))&machine.MayFail == 0
}

// Fails reports whether AlwaysFails holds of anything in fn.
func (p *Package) Fails(fn *ir.Func) bool {
	f := p.analysed(fn)
	return f != nil && f.general.fails()
}

// Taken reports whether, for some caller, control may leave b by the edge of that index.
func (p *Package) Taken(fn *ir.Func, b *ir.Block, edge int) bool {
	f := p.analysed(fn)
	return f == nil || f.general.taken[b.Index]&(1<<edge) != 0
}

// Stats describes the work done so far, leaving out test files.
func (p *Package) Stats() verdict.Stats {
	c := p.contexts
	stats := verdict.Stats{Faults: p.faults.All(), CallSites: c.sites, Selected: len(c.selected), Contexts: c.extra}
	if p.Options.Context == config.Functional || p.Options.Context == config.CallString && p.Options.K > 0 {
		stats.Selected = c.sites
	}
	for _, fn := range p.Program.Funcs {
		f := p.analysed(fn)
		if f == nil || fn.Test && !p.Options.Tests {
			continue
		}
		stats.Funcs++
		runs := f.refined
		if n := len(c.depths); n > 0 {
			runs = c.depths[n-1][f]
		}
		stats.Contexts += max(len(runs), 1)
		if f.general.coarse {
			stats.OverBudget = append(stats.OverBudget, fn.Name)
		}
	}
	return stats
}
