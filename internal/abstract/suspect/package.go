// Package suspect looks for evidence, in the code itself, that an operation can fail.
//
// It drives the machine along a few single paths and never joins. Each bound
// and nil on a path remembers why it holds, and a check that such a bound lets
// fail is a [Finding]. An operand of which a path knows nothing may still be
// suspect for its role. None of this is a proof of anything: only a run of the
// code makes a suspicion a finding at the default level.
package suspect

import (
	"go/types"
	"iter"
	"slices"

	"github.com/absvet/absvet/internal/abstract/decoded"
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// Proofs is what the search takes from the prover.
type Proofs interface {
	Summary(fn *ir.Func) *summary.Summary
	Loops(fn *ir.Func) (map[int]*state.State, bool)
	Outcomes(fn *ir.Func) []machine.Outcome
	LateTests(fn *ir.Func) []machine.LateTest
	Exact(fn *ir.Func, n *summary.Need) bool
	Fails(fn *ir.Func) bool
	NeverReturns(call *ir.Instr) bool
	Decided(fn *ir.Func, in *ir.Instr) (value, ok bool)
	Replays(fn *ir.Func) iter.Seq[func(machine.Visitor) bool]
}

type term = state.Term

// A Package holds the suspicions of one package. It is not safe for concurrent use.
type Package struct {
	*machine.Package
	Proofs  Proofs
	Decoded decoded.Fields
	Faults  []verdict.Fault

	space     state.Space
	funcs     map[*ir.Func]*function
	reasons   []Reason
	fieldUses fieldUses
	deposits  map[types.Object][]types.Type // see deposited
}

// A function is a Func with the results of its search.
type function struct {
	*machine.Func
	started  bool
	summary  *summary.Summary
	findings []Finding
}

// New prepares the search of a package. A function is searched when it is first needed.
func New(code *machine.Package, proofs Proofs) *Package {
	p := &Package{Package: code, Proofs: proofs, funcs: map[*ir.Func]*function{}, reasons: make([]Reason, 1), fieldUses: findFieldUses(code.Program)}
	for _, fn := range code.Program.Funcs {
		if f := code.Func(fn); f != nil {
			p.funcs[fn] = &function{Func: f}
		}
	}
	p.Decoded = decoded.Find(code.Program, func(fn *ir.Func) bool {
		sum := p.External(fn.Object)
		return sum != nil && sum.Decodes
	})
	return p
}

// Summary returns the prover's summary of fn with its evidence, or nil if there is none.
func (p *Package) Summary(fn *ir.Func) *summary.Summary {
	f := p.funcs[fn]
	if f == nil || fn.Object != nil && p.NoReturn(fn.Object) {
		return p.External(fn.Object)
	}
	return p.searched(f).summary
}

// searched returns f once its component of the call graph is searched, after those that it calls.
func (p *Package) searched(f *function) *function {
	if !f.started {
		for _, fn := range f.Component {
			p.funcs[fn].started = true
		}
		for callee := range p.Effects.Called(f.Component) {
			p.Summary(callee)
		}
		for _, fn := range f.Component {
			p.guard(fn, func() { p.summarize(p.funcs[fn]) })
		}
	}
	return f
}

func (p *Package) summarize(f *function) {
	fn := f.Func.Func
	proved := p.Proofs.Summary(fn)
	if proved == nil {
		return
	}
	sum := new(*proved)
	if loops, ok := p.Proofs.Loops(fn); ok && (!fn.Test || p.Options.Tests || p.Proofs.Fails(fn) || p.passesConstant(f)) {
		defer p.space.Release(p.space.Mark())
		se := p.newSearcher(f, loops)
		se.search()
		f.findings, sum.Witnesses, sum.Needs, sum.Exits = se.findings, se.witnesses(), se.needs, se.onlyWitnesses()
		for i := range sum.Needs {
			sum.Needs[i].Exact = p.Proofs.Exact(fn, &sum.Needs[i])
		}
	}
	sum.Decodes = fn.Object != nil && p.Decoded.Returns(fn.Object)
	f.summary = sum
}

// Findings returns the evidence against the operations of fn that are not proved.
func (p *Package) Findings(fn *ir.Func) []Finding {
	f, outcomes := p.funcs[fn], p.Proofs.Outcomes(fn)
	if f == nil || outcomes == nil {
		return nil
	}
	return slices.DeleteFunc(p.addLateTests(f, slices.Clone(p.searched(f).findings), outcomes), func(x Finding) bool {
		return (x.Need == nil || outcomes[x.Instr.Index] != 0) && outcomes[x.Instr.Index]&machine.MayFail == 0
	})
}

// Explore shows visit the paths that the search follows through fn.
func (p *Package) Explore(fn *ir.Func, visit machine.Visitor) {
	if loops, ok := p.Proofs.Loops(fn); ok {
		p.guard(fn, func() {
			defer p.space.Release(p.space.Mark())
			se := p.newSearcher(p.funcs[fn], loops)
			se.Visitor = visit
			se.search()
		})
	}
}

// guard runs work on fn, so that a defect of absvet costs that function its suspicions alone.
func (p *Package) guard(fn *ir.Func, work func()) {
	p.Faults = append(p.Faults, verdict.Guard(fn.Name, fn.Pos, "following its paths", work)...)
}

// Trim gives back the scratch memory, for drivers that keep many packages.
func (p *Package) Trim() { p.space = state.Space{} }
