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
	"math"
	"slices"
	"sync"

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

// A Package holds the suspicions of one package. It is safe for concurrent use, but for [Package.Explore].
type Package struct {
	*machine.Package
	Proofs  Proofs
	Decoded decoded.Fields
	Faults  verdict.Faults

	funcs     map[*ir.Func]*function
	fieldUses fieldUses
	deposits  func() map[types.Object][]types.Type // see findDeposits
}

// A function is a Func with the results of its search.
type function struct {
	*machine.Func
	once     sync.Once
	reasons  []*Reason // sorted by ID
	latestID int
	summary  *summary.Summary
	findings []Finding
}

// New prepares the search of a package. A function is searched when it is first needed.
func New(code *machine.Package, proofs Proofs) *Package {
	p := &Package{Package: code, Proofs: proofs, funcs: map[*ir.Func]*function{}, fieldUses: findFieldUses(code.Program)}
	for _, fn := range code.Program.Funcs {
		if f := code.Func(fn); f != nil {
			p.funcs[fn] = &function{Func: f}
		}
	}
	p.deposits = sync.OnceValue(p.findDeposits)
	p.Decoded = decoded.Find(code.Program, func(fn *ir.Func) bool {
		sum := p.External(fn.Object)
		return sum != nil && sum.Decodes
	})
	return p
}

// Summary returns the prover's summary of fn with its evidence, or nil if there is none.
func (p *Package) Summary(fn *ir.Func) *summary.Summary { return p.summaryBelow(fn, math.MaxInt) }

// summaryBelow is Summary for a search that may use only the functions below a rank.
func (p *Package) summaryBelow(fn *ir.Func, rank int) *summary.Summary {
	f := p.funcs[fn]
	if f == nil || f.Ends {
		return p.External(fn.Object)
	}
	if f.Rank >= rank {
		return nil
	}
	return p.searched(f).summary
}

// Search has the crew search the functions that wanted accepts, which would otherwise happen on demand.
func (p *Package) Search(wanted func(*ir.Func) bool) {
	p.Upwards(wanted, func(fn *ir.Func) { p.searched(p.funcs[fn]) })
}

// searched returns f once it is searched.
func (p *Package) searched(f *function) *function {
	f.once.Do(func() {
		for _, callee := range f.Callees {
			p.searched(p.funcs[callee.Func])
		}
		p.guard(f.Func.Func, func() { p.summarize(f) })
	})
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
		se := p.newSearcher(f, loops)
		defer se.Space.Close()
		se.horizon = f.Rank
		se.search()
		f.findings, sum.Witnesses, sum.Needs, sum.Exits = se.findings, se.witnesses(), se.needs, se.onlyWitnesses()
		for i := range sum.Needs {
			sum.Needs[i].Exact = p.Proofs.Exact(fn, &sum.Needs[i])
		}
	}
	sum.Decodes = fn.Object != nil && p.Decoded.Returns(fn.Object)
	f.summary = sum
	f.dropReasons()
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
			se := p.newSearcher(p.searched(p.funcs[fn]), loops)
			defer se.Space.Close()
			se.Visitor = visit
			se.search()
		})
	}
}

// guard runs work on fn, so that a defect of absvet costs that function its suspicions alone.
func (p *Package) guard(fn *ir.Func, work func()) {
	p.Faults.Guard(fn.Name, fn.Pos, "following its paths", work)
}
