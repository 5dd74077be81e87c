package prove

import (
	"slices"
	"sync"

	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/parallel"
)

// contexts holds the analysis of functions for their actual callers.
type contexts struct {
	*Package
	sites int

	deepened sync.Once
	depths   []map[*function][]*run // of the strategies other than the selective one, shallowest first

	mu       sync.Mutex // for the statistics below
	selected map[*ir.Instr]bool
	extra    int // contexts that serve only a caller's results
}

// calling is what the contexts know of one function.
type calling struct {
	callers []*function
	open    bool // it may be called with inputs that no analysed call shows
	// doubtful says that it has something left to prove, or that a function does whose inputs come from it.
	doubtful bool
	cyclic   bool      // its component has a cycle
	refining sync.Once // that of the first function stands for the whole component
	refined  []*run    // by the selective strategy
}

// awaitsInputs reports whether the function will be analysed for the inputs that its callers supply.
func (c *calling) awaitsInputs() bool { return c.doubtful && !c.open }

// Analyze completes the general analysis of every function. All that asks about calling contexts needs it first.
func (p *Package) Analyze() {
	p.Upwards(func(*ir.Func) bool { return true }, func(fn *ir.Func) { p.summarized(p.funcs[fn]) })
	c := &contexts{Package: p, selected: map[*ir.Instr]bool{}}
	p.contexts = c
	p.Crew.Do(func() { p.fields.Close(p.Package) }, func() {
		for _, f := range p.Ranked {
			c.noteCalls(p.funcs[f.Func])
		}
		c.noteLiterals()
		for _, component := range p.Effects.Order {
			c.noteDoubts(component)
		}
	})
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
			callee.open = callee.open || len(targets) > machine.MaxTargets || f.faulty.Load() || c.External(in.Method) != nil
			if n := len(callee.callers); n == 0 || callee.callers[n-1] != f {
				callee.callers = append(callee.callers, f)
			}
		}
		if local && !f.Test {
			c.sites++
		}
	}
}

// noteDoubts decides whether a component is worth refining, once that is decided of those that it calls.
func (c *contexts) noteDoubts(component []*ir.Func) {
	doubtful, cyclic := c.Options.Detail, false
	for _, fn := range component {
		f := c.funcs[fn]
		f.open = f.open || f.Test || f.Init || len(f.callers) == 0 || c.PointsTo.Escapes(fn)
		doubtful = doubtful || f.doubtful || f.general != nil && f.general.unproven()
		cyclic = cyclic || slices.ContainsFunc(f.callers, f.recursive)
	}
	for _, fn := range component {
		f := c.funcs[fn]
		f.doubtful, f.cyclic = doubtful, cyclic
		for _, caller := range f.callers {
			caller.doubtful = caller.doubtful || f.awaitsInputs()
		}
	}
}

// Refine has the crew analyse the functions that wanted accepts for their callers, which would otherwise happen on demand.
func (p *Package) Refine(wanted func(*ir.Func) bool) {
	if p.Options.Context != config.Selective {
		return
	}
	leader := func(f *function) *function { return p.funcs[f.Component[0]] }
	var order []*function
	needed, needs := map[*function]bool{}, map[*function][]*function{}
	for _, component := range p.Effects.Order {
		first := p.funcs[component[0]]
		if !needed[first] && !slices.ContainsFunc(component, func(fn *ir.Func) bool { return wanted(fn) && p.refines(p.funcs[fn]) }) {
			continue
		}
		order = append(order, first)
		for _, fn := range component {
			if f := p.funcs[fn]; !f.open {
				for _, caller := range f.callers {
					needed[leader(caller)], needs[first] = true, append(needs[first], leader(caller))
				}
			}
		}
	}
	slices.Reverse(order)
	parallel.EachAfter(p.Crew, order, func(f *function) []*function { return needs[f] }, func(f *function) { p.contexts.refine(f) })
	parallel.Each(p.Crew, p.Ranked, func(code *machine.Func) {
		if f := p.funcs[code.Func]; wanted(code.Func) && p.refines(f) {
			p.contexts.bornRuns(f)
		}
	})
}

// refines reports whether the selective strategy is asked for the contexts of f.
func (p *Package) refines(f *function) bool {
	return !f.Test && !f.faulty.Load() && (p.Options.Detail || f.general.unproven())
}
