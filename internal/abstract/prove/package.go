// Package prove computes what holds on every run of a package.
//
// It drives the machine to a fixpoint: it joins at merges and widens at loops,
// so what it finds safe is safe. It first goes from callees to callers, for any
// arguments, and leaves a summary of each function. Calling contexts come
// after, and only on demand: see [Package.Outcomes].
package prove

import (
	"go/types"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
	"github.com/absvet/absvet/internal/parallel"
	"github.com/absvet/absvet/internal/verdict"
)

type term = state.Term

// A Package holds the proofs of one package. It is safe for concurrent use.
type Package struct {
	*machine.Package
	funcs    map[*ir.Func]*function
	hazards  parallel.Memo[*types.Func, []summary.Hazard] // of other packages, and of contracts
	fields   *machine.FieldFacts
	contexts *contexts
	faults   verdict.Faults
}

// A function is a Func with its results for any caller.
type function struct {
	*machine.Func
	once    sync.Once
	faulty  atomic.Bool
	summary *summary.Summary
	general *run
	loops   map[int]*state.State    // the invariants, by the index of a loop's head
	goals   map[*ir.Instr]inputGoal // of the checks, if other packages may call the function
	calling
	capturing
}

// New prepares the proofs of a package. A function is analysed when its summary is first needed.
func New(code *machine.Package) *Package {
	p := &Package{Package: code, funcs: map[*ir.Func]*function{}, fields: machine.NewFieldFacts()}
	for _, fn := range code.Program.Funcs {
		if f := code.Func(fn); f != nil {
			p.funcs[fn] = &function{Func: f}
		}
		if fn.Fault != "" {
			p.faults.Add(verdict.Fault{Func: fn.Name, Pos: fn.Pos, Message: fn.Fault})
		}
	}
	return p
}

// Summary returns the summary of fn for any caller, or nil if there is none.
func (p *Package) Summary(fn *ir.Func) *summary.Summary { return p.summaryBelow(fn, math.MaxInt) }

// summaryBelow is Summary for an analysis that may use only the functions below a rank.
func (p *Package) summaryBelow(fn *ir.Func, rank int) *summary.Summary {
	f := p.funcs[fn]
	if f == nil || f.Ends {
		return p.External(fn.Object)
	}
	if f.Rank >= rank {
		return nil
	}
	return p.summarized(f).summary
}

// summarized returns f once it is proved for any caller.
func (p *Package) summarized(f *function) *function {
	f.once.Do(func() {
		// They would be analysed on demand too, but with the states of all their callers alive.
		for _, callee := range f.Callees {
			p.summarized(p.funcs[callee.Func])
		}
		p.guard(f.Func.Func, func() { p.analyze(f) })
	})
	return f
}

// analyze proves f for any caller.
func (p *Package) analyze(f *function) {
	f.Prepare(p.Package)
	space := state.Scratch()
	defer space.Close()
	pr := p.newProver(f, general{}, space)
	pr.Stores, pr.horizon = p.fields, f.Rank
	if p.vets(f) {
		pr.found = new(hazardSet)
	}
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
	if !p.faults.Guard(fn.Name, fn.Pos, "", work) {
		if p.funcs[fn].faulty.Store(true); !fn.Test {
			p.fields.Disabled.Store(true)
		}
	}
}
