// Package prove computes what holds on every run of a package.
//
// It drives the machine to a fixpoint: it joins at merges and widens at loops,
// so what it finds safe is safe. It first goes from callees to callers, for any
// arguments, and leaves a summary of each function. Calling contexts come
// after, and only on demand: see [Package.Outcomes].
package prove

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
	"github.com/absvet/absvet/internal/verdict"
)

type term = state.Term

// A Package holds the proofs of one package. It is not safe for concurrent use.
type Package struct {
	*machine.Package
	space    state.Space
	funcs    map[*ir.Func]*function
	hazards  map[*types.Func][]summary.Hazard
	fields   *machine.FieldFacts
	contexts *contexts
	faults   []verdict.Fault
}

// A function is a Func with its results for any caller.
type function struct {
	*machine.Func
	started bool
	faulty  bool
	summary *summary.Summary
	general *run
	loops   map[int]*state.State    // the invariants, by the index of a loop's head
	goals   map[*ir.Instr]inputGoal // of the checks, if other packages may call the function
}

// New prepares the proofs of a package. A function is analysed when its summary is first needed.
func New(code *machine.Package) *Package {
	p := &Package{Package: code, funcs: map[*ir.Func]*function{}, hazards: map[*types.Func][]summary.Hazard{}, fields: machine.NewFieldFacts()}
	for _, fn := range code.Program.Funcs {
		if f := code.Func(fn); f != nil {
			p.funcs[fn] = &function{Func: f}
		}
		if fn.Fault != "" {
			p.faults = append(p.faults, verdict.Fault{Func: fn.Name, Pos: fn.Pos, Message: fn.Fault})
		}
	}
	return p
}

// Summary returns the summary of fn for any caller, or nil if there is none.
func (p *Package) Summary(fn *ir.Func) *summary.Summary {
	f := p.funcs[fn]
	if f == nil || fn.Object != nil && p.NoReturn(fn.Object) {
		return p.External(fn.Object)
	}
	if !f.started {
		p.summarize(f)
	}
	return f.summary
}

// summarize analyses f's component of the call graph, after those that it
// calls. The order is fixed, so no result depends on which was asked for first.
func (p *Package) summarize(f *function) {
	for _, fn := range f.Component {
		p.funcs[fn].started = true
	}
	for callee := range p.Effects.Called(f.Component) {
		p.Summary(callee)
	}
	for _, fn := range f.Component {
		p.guard(fn, func() { p.analyze(p.funcs[fn]) })
	}
}

// analyze proves f for any caller.
func (p *Package) analyze(f *function) {
	f.Prepare(p.Package)
	mark := p.space.Mark()
	defer p.space.Release(mark)
	pr := p.newProver(f, general{p})
	pr.Stores, pr.found = p.fields, new(hazardSet)
	if f.Foreign {
		pr.goals = map[*ir.Instr]inputGoal{}
	}
	f.general = pr.solve(nil)
	sum := pr.summary()
	sum.Effects, sum.Recovers = *p.Effects.Of(f.Func.Func), f.Recovers || f.Synthetic
	sum.Hazards = pr.allHazards()
	if p.Program.Pkg != nil && model.Standard(p.Program.Pkg.Path()) {
		sum.Effects.Puns = false // it keeps them to itself
	} else {
		sum.Effects.Locs = slices.Clone(sum.Effects.Locs)
		p.Effects.AddPuns(&sum.Effects)
	}
	f.summary, f.goals, f.loops = sum, pr.goals, pr.loopInvariants()
}

// guard runs work on fn, so that a defect of absvet costs that function alone.
func (p *Package) guard(fn *ir.Func, work func()) {
	if faults := verdict.Guard(fn.Name, fn.Pos, "", work); faults != nil {
		p.funcs[fn].faulty = true
		p.fields.Disabled = p.fields.Disabled || !fn.Test
		p.faults = append(p.faults, faults...)
	}
}

// Trim gives back the scratch memory, for drivers that keep many packages.
func (p *Package) Trim() { p.space = state.Space{} }
