// Package interp interprets the core IR abstractly.
//
// One machine runs the instructions on a [state.State], under two drivers.
// The prover over-approximates: it joins at merges and widens at loops, and
// what it finds safe is safe. The searcher follows a few single paths and
// never joins; each bound and nil on a path remembers why it holds, and a
// check that such a bound lets fail is a [Finding].
//
// Both first go through the package from callees to callers, for any
// arguments, and leave a summary of each function. Calling contexts come
// after, and only on demand: see [Package.Outcomes].
package interp

import (
	"fmt"
	"go/types"
	"runtime/debug"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/absvet/absvet/internal/abstract/decoded"
	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/abstract/pointsto"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
	"github.com/absvet/absvet/internal/verdict"
)

// A Package is the analysis of one package. It is not safe for concurrent use.
type Package struct {
	Program  *ir.Program
	PointsTo *pointsto.Result
	Effects  *effects.Analysis
	Decoded  decoded.Fields

	opts      config.Options
	imports   func(*types.Func) *summary.Summary
	noReturn  func(*types.Func) bool
	maker     state.Maker
	space     state.Space
	funcs     map[*ir.Func]*function
	external  map[*types.Func]*summary.Summary
	reasons   []Reason
	dynIDs    typeutil.Map
	dynTypes  []types.Type
	globals   map[*ir.Global]initial
	tables    tables
	early     map[*ir.Global]bool // see ReadEarly
	hazards   map[*types.Func][]summary.Hazard
	tampers   bool // the package may set a variable of the standard library
	blamed    map[*types.Var]*ir.Instr
	habits    map[*ir.Func]int
	fields    *fieldFacts
	fieldUses fieldUses
	contexts  *contexts
	faults    []verdict.Fault
}

// New prepares the analysis of prog. imports returns the summary of a function of another package, or nil.
func New(prog *ir.Program, opts config.Options, imports func(*types.Func) *summary.Summary) *Package {
	p := &Package{
		Program:   prog,
		opts:      opts,
		imports:   imports,
		noReturn:  model.NoReturn(opts.NoReturn),
		maker:     state.NewMaker(prog.Sizes.Sizeof(types.Typ[types.Int])),
		funcs:     map[*ir.Func]*function{},
		external:  map[*types.Func]*summary.Summary{},
		reasons:   make([]Reason, 1),
		blamed:    map[*types.Var]*ir.Instr{},
		habits:    map[*ir.Func]int{},
		fields:    newFieldFacts(),
		hazards:   map[*types.Func][]summary.Hazard{},
		tampers:   tampers(prog),
		fieldUses: findFieldUses(prog),
	}
	p.PointsTo = pointsto.Analyze(prog, pointsto.Config{
		Algorithm: opts.PointsTo,
		Fields:    opts.Fields,
		Skip:      func(fn *ir.Func) bool { return fn.Test },
	})
	p.Effects = effects.Analyze(prog, world{p})
	for _, component := range p.Effects.Order {
		for _, fn := range component {
			p.funcs[fn] = &function{Func: fn, component: component}
		}
	}
	for _, fn := range prog.Funcs {
		if fn.Fault != "" {
			p.faults = append(p.faults, verdict.Fault{Func: fn.Name, Pos: fn.Pos, Message: fn.Fault})
		}
	}
	p.Decoded = decoded.Find(prog, func(fn *ir.Func) bool {
		sum := p.externalSummary(fn.Object)
		return sum != nil && sum.Decodes
	})
	p.findInitialValues()
	p.tables = p.findTables()
	return p
}

// world shows the effect analysis what lies beyond the IR.
type world struct{ *Package }

func (w world) Callees(fn *ir.Func, call *ir.Instr) ([]*ir.Func, bool) {
	return w.PointsTo.Callees(fn, call)
}

func (w world) External(fn *ir.Func) *effects.Set {
	if sum := w.externalSummary(fn.Object); sum != nil {
		return &sum.Effects
	}
	return nil
}

// externalSummary returns what is known of a function or an interface method without its body.
func (p *Package) externalSummary(obj *types.Func) *summary.Summary {
	if obj == nil {
		return nil
	}
	obj = obj.Origin()
	sum, ok := p.external[obj]
	if ok {
		return sum
	}
	if p.noReturn(obj) {
		sum = &summary.Summary{Effects: effects.Set{Anything: true}}
	} else if c := model.Lookup(obj); c != nil {
		c.Sentinel = c.Sentinel || p.tampers
		sum = summary.FromContract(c, obj.Signature(), p.Program.Sizes)
	} else if obj.Pkg() != p.Program.Pkg {
		sum = p.imports(obj)
	}
	p.external[obj] = sum
	return sum
}

// Summary returns the summary of fn for any caller, or nil if there is none.
func (p *Package) Summary(fn *ir.Func) *summary.Summary {
	f := p.funcs[fn]
	if f == nil || fn.Object != nil && p.noReturn(fn.Object) {
		return p.externalSummary(fn.Object)
	}
	if !f.started {
		p.summarize(f)
	}
	return f.summary
}

// Contract returns the contract of the function that a call names, or nil.
func (p *Package) Contract(call *ir.Instr) *summary.Summary {
	obj := call.Method
	if call.Callee != nil && len(call.Callee.Blocks) == 0 {
		obj = call.Callee.Object
	}
	if sum := p.externalSummary(obj); sum != nil && sum.Contract {
		return sum
	}
	return nil
}

// summarize analyses f's component of the call graph, after those that it
// calls. The order is fixed, so no result depends on which was asked for first.
func (p *Package) summarize(f *function) {
	for _, fn := range f.component {
		p.funcs[fn].started = true
	}
	for _, fn := range f.component {
		for in := range fn.Instructions() {
			if in.Op == ir.OpCall {
				targets, _ := p.Effects.Targets(fn, in)
				for _, t := range targets {
					p.Summary(t)
				}
			}
		}
	}
	for _, fn := range f.component {
		p.guard(fn, func() { p.analyze(p.funcs[fn]) })
	}
}

// analyze proves and searches f for any caller.
func (p *Package) analyze(f *function) {
	f.prepare(p)
	mark := p.space.Mark()
	defer p.space.Release(mark)
	pr := p.newProver(f, general{p})
	pr.stores, pr.found = p.fields, new(hazardSet)
	if f.Foreign {
		pr.goals = map[*ir.Instr]inputGoal{}
	}
	f.general = pr.solve(nil)
	sum := pr.summary()
	sum.Effects, sum.Recovers = *p.Effects.Of(f.Func), f.Recovers || f.Synthetic
	sum.Hazards = pr.allHazards()
	if p.Program.Pkg != nil && model.Standard(p.Program.Pkg.Path()) {
		sum.Effects.Puns = false // it keeps them to itself
	} else {
		sum.Effects.Locs = slices.Clone(sum.Effects.Locs)
		p.Effects.AddPuns(&sum.Effects)
	}
	if !f.general.coarse && (!f.Test || p.opts.Tests || f.general.fails() || p.passesConstant(f)) {
		se := p.newSearcher(f, pr.invariants)
		se.search(nil)
		f.findings, sum.Witnesses, sum.Needs = se.findings, se.witnesses(), se.needs
		sum.Exits = se.onlyWitnesses()
		pr.markExact(sum.Needs)
	}
	sum.Decodes = f.Object != nil && p.Decoded.Returns(f.Object)
	f.summary = sum
}

// guard runs work on fn, so that a defect of absvet costs that function alone.
func (p *Package) guard(fn *ir.Func, work func()) {
	defer func() {
		if r := recover(); r != nil {
			p.funcs[fn].faulty = true
			p.fields.disabled = p.fields.disabled || !fn.Test
			p.faults = append(p.faults, verdict.Fault{Func: fn.Name, Pos: fn.Pos, Message: DescribePanic(fmt.Sprint(r), debug.Stack())})
		}
	}()
	work()
}

// Trim gives back the scratch memory, for drivers that keep many packages.
func (p *Package) Trim() { p.space = state.Space{} }

// typeID returns the positive number of a dynamic type.
func (p *Package) typeID(t types.Type) int32 {
	id, ok := p.dynIDs.At(t).(int32)
	if !ok {
		p.dynTypes = append(p.dynTypes, t)
		id = int32(len(p.dynTypes))
		p.dynIDs.Set(t, id)
	}
	return id
}
