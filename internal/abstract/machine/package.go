// Package machine holds the transfer functions of the core IR on a [state.State]:
// for numbers, lengths, nilness, memory, dynamic types and open channels alike.
//
// A [Machine] runs one block at a time, and leaves each choice to its [Driver].
// The prover is one driver, and the search for suspicions another.
package machine

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/abstract/pointsto"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
)

// A Package is what the machine knows of a package before it runs. It is not safe for concurrent use.
type Package struct {
	Program  *ir.Program
	PointsTo *pointsto.Result
	Effects  *effects.Analysis
	// Imports returns the summary of a function of another package, or nil.
	Imports func(*types.Func) *summary.Summary
	// NoReturn reports whether a function is listed as one that never returns.
	NoReturn func(*types.Func) bool
	// Tampers says that the package may set a variable of the standard library.
	Tampers bool
	Options config.Options
	Maker   state.Maker

	prepared map[*ir.Func]*Func
	external map[*types.Func]*summary.Summary
	dynIDs   typeutil.Map
	dynTypes []types.Type
	globals  map[*ir.Global]initial
	tables   tables
	early    map[*ir.Global]bool         // see findEarlyReads
	pools    map[*ir.Global][]types.Type // see contentsOf
}

// New runs the analyses that need no abstract states: points-to, effects, and the initial values of globals.
func New(prog *ir.Program, opts config.Options, imports func(*types.Func) *summary.Summary) *Package {
	p := &Package{
		Program:  prog,
		Options:  opts,
		Imports:  imports,
		NoReturn: model.NoReturn(opts.NoReturn),
		Maker:    state.NewMaker(prog.Sizes.Sizeof(types.Typ[types.Int])),
		Tampers:  findTampering(prog),
		prepared: map[*ir.Func]*Func{},
		pools:    map[*ir.Global][]types.Type{},
		external: map[*types.Func]*summary.Summary{},
	}
	p.PointsTo = pointsto.Analyze(prog, pointsto.Config{
		Algorithm: opts.PointsTo,
		Fields:    opts.Fields,
		Skip:      func(fn *ir.Func) bool { return fn.Test },
	})
	p.Effects = effects.Analyze(prog, world{p})
	for _, component := range p.Effects.Order {
		for _, fn := range component {
			p.prepared[fn] = &Func{Func: fn, Component: component}
		}
	}
	p.findInitialValues()
	p.tables = p.findTables()
	return p
}

// Func returns the machine's view of fn, or nil if it has no body.
func (p *Package) Func(fn *ir.Func) *Func { return p.prepared[fn] }

// world shows the effect analysis what lies beyond the IR.
type world struct{ *Package }

func (w world) Callees(fn *ir.Func, call *ir.Instr) ([]*ir.Func, bool) {
	return w.PointsTo.Callees(fn, call)
}

func (w world) External(fn *ir.Func) *effects.Set {
	if sum := w.Package.External(fn.Object); sum != nil {
		return &sum.Effects
	}
	return nil
}

// External returns what is known of a function or an interface method without its body.
func (p *Package) External(obj *types.Func) *summary.Summary {
	if obj == nil {
		return nil
	}
	obj = obj.Origin()
	sum, ok := p.external[obj]
	if ok {
		return sum
	}
	if p.NoReturn(obj) {
		sum = &summary.Summary{Effects: effects.Set{Anything: true}}
	} else if c := model.Lookup(obj); c != nil {
		c.Sentinel = c.Sentinel || p.Tampers
		sum = summary.FromContract(c, obj.Signature(), p.Program.Sizes)
	} else if obj.Pkg() != p.Program.Pkg {
		sum = p.Imports(obj)
	}
	p.external[obj] = sum
	return sum
}

// Contract returns the contract of the function that a call names, or nil.
func (p *Package) Contract(call *ir.Instr) *summary.Summary {
	obj := call.Method
	if call.Callee != nil && len(call.Callee.Blocks) == 0 {
		obj = call.Callee.Object
	}
	if sum := p.External(obj); sum != nil && sum.Contract {
		return sum
	}
	return nil
}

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

// findTampering reports whether the package may write a variable of the standard
// library. What is listed of the library then proves less.
func findTampering(prog *ir.Program) bool {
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
