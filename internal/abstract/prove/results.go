package prove

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// contexts holds the analysis of functions for their actual callers.
type contexts struct {
	*Package
	solver   *solver
	callers  map[*function][]*function
	crowded  map[*function]bool     // a target of a call that has too many to follow
	runs     map[*function][]*run   // of the selective strategy, or of the last of the depths
	depths   []map[*function][]*run // of the other strategies, shallowest first
	selected map[*ir.Instr]bool
	sites    int
	extra    int // contexts that serve only a caller's results
}

// Analyze completes the general analysis of every function. The methods below need it first.
func (p *Package) Analyze() {
	c := &contexts{
		Package:  p,
		solver:   p.newSolver(nil, 0),
		callers:  map[*function][]*function{},
		crowded:  map[*function]bool{},
		runs:     map[*function][]*run{},
		selected: map[*ir.Instr]bool{},
	}
	p.contexts = c
	for _, component := range p.Effects.Order {
		for _, fn := range component {
			if f := p.funcs[fn]; !f.started {
				p.summarize(f)
			}
			c.noteCalls(p.funcs[fn])
		}
	}
	p.fields.Close(p.Package)
}

func (c *contexts) noteCalls(f *function) {
	for in := range f.Instructions() {
		if in.Op != ir.OpCall {
			continue
		}
		targets, _ := c.Effects.Targets(f.Func.Func, in)
		local := false
		for _, t := range targets {
			callee := c.funcs[t]
			if callee == nil || f.Test && !t.Test {
				continue
			}
			local = true
			c.crowded[callee] = c.crowded[callee] || len(targets) > machine.MaxTargets || f.faulty || c.External(in.Method) != nil
			if list := c.callers[callee]; len(list) == 0 || list[len(list)-1] != f {
				c.callers[callee] = append(list, f)
			}
		}
		if local && !f.Test {
			c.sites++
		}
	}
}

// open reports whether f may be called with inputs that no analysed call shows.
func (c *contexts) open(f *function) bool {
	return f.Test || f.Init || c.crowded[f] || len(c.callers[f]) == 0 || c.PointsTo.Escapes(f.Func.Func)
}

// solveAll analyses the whole package under a policy that gives every call a context. It returns nil if that is over budget.
func (c *contexts) solveAll(policy policy) map[*function][]*run {
	limit := baseContextSteps
	for f := range c.funcs {
		if !f.Test {
			limit += contextStepsPerInstr * f.Instrs
		}
	}
	sv := c.newSolver(policy, limit)
	var roots []*unit
	runs := map[*function][]*run{}
	// Callers come first. What no context reaches is analysed for any caller.
	for _, onlyOpen := range [...]bool{true, false} {
		for _, component := range slices.Backward(c.Effects.Order) {
			for _, fn := range component {
				if f := c.funcs[fn]; !f.Test && !f.faulty && (onlyOpen && c.open(f) || !onlyOpen && sv.counts[f] == 0) {
					roots = append(roots, sv.offer(f, "", nil))
					sv.settle()
				}
			}
		}
	}
	if sv.exhausted() {
		return nil
	}
	seen := map[*unit]bool{}
	for _, u := range roots {
		sv.reach(u, seen, runs)
	}
	return runs
}

// deepen analyses the package at each depth up to that of the options.
//
// A deeper analysis alone may prove less: it widens at other places, and it
// uses up a function's contexts or the package's budget sooner. Each depth is
// sound, so what any of them proves is proved.
func (c *contexts) deepen() {
	policies := []policy{callStrings{0}, functional{}}
	if c.Options.Context == config.CallString {
		policies = nil
		for k := range min(c.Options.K, maxDepth) + 1 {
			policies = append(policies, callStrings{k})
		}
	}
	c.depths = []map[*function][]*run{}
	contexts := 0
	for _, policy := range policies {
		runs, n := c.solveAll(policy), 0
		for _, list := range runs {
			n += len(list)
		}
		if runs == nil {
			return
		}
		if c.depths, c.runs = append(c.depths, runs), runs; n == contexts {
			return // no call string is this long
		}
		contexts = n
	}
}

// coversOf returns lists of runs, each of which covers every call of f. The last has the finest contexts.
func (p *Package) coversOf(f *function) [][]*run {
	c, covers := p.contexts, [][]*run{{f.general}}
	switch {
	case f.Test:
	case p.Options.Context != config.Selective:
		if c.depths == nil {
			p.guard(f.Func.Func, c.deepen)
		}
		for _, runs := range c.depths {
			if runs[f] != nil {
				covers = append(covers, runs[f])
			}
		}
	case f.general.unproven() || p.Options.Detail:
		p.guard(f.Func.Func, func() { covers = append(covers, c.refine(f)) })
	}
	return covers
}

// analysed returns fn's function, or nil if it has no results.
func (p *Package) analysed(fn *ir.Func) *function {
	if f := p.funcs[fn]; f != nil && !f.faulty {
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
	p.Summary(fn) // in a dependency, nothing may have needed fn yet
	f := p.analysed(fn)
	return f == nil || f.general == nil || f.general.taken[b.Index]&(1<<edge) != 0
}

// Stats describes the work done so far, leaving out test files.
func (p *Package) Stats() verdict.Stats {
	c := p.contexts
	stats := verdict.Stats{Faults: p.faults, CallSites: c.sites, Selected: len(c.selected), Contexts: c.extra}
	if p.Options.Context == config.Functional || p.Options.Context == config.CallString && p.Options.K > 0 {
		stats.Selected = c.sites
	}
	for _, fn := range p.Program.Funcs {
		f := p.analysed(fn)
		if f == nil || fn.Test && !p.Options.Tests {
			continue
		}
		stats.Funcs++
		stats.Contexts += max(len(c.runs[f]), 1)
		if f.general.coarse {
			stats.OverBudget = append(stats.OverBudget, fn.Name)
		}
	}
	return stats
}
