// Package machine holds the transfer functions of the core IR on a [state.State]:
// for numbers, lengths, nilness, memory, dynamic types and open channels alike.
//
// A [Machine] runs one block at a time, and leaves each choice to its [Driver].
// The prover is one driver, and the search for suspicions another.
package machine

import (
	"go/types"
	"slices"
	"sync"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/abstract/pointsto"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
	"github.com/absvet/absvet/internal/parallel"
)

// A Package is what the machine knows of a package before it runs. It is safe for concurrent use.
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
	Crew    parallel.Crew
	// Ranked has the functions with a body, each at its Rank.
	Ranked []*Func

	funcs    []*Func // by ir.Func.Index
	external parallel.Memo[*types.Func, *summary.Summary]
	dynamic  typeNumbers
	globals  map[*ir.Global]initial
	tables   tables
	early    map[*ir.Global]bool                     // see findEarlyReads
	pools    parallel.Memo[*ir.Global, []types.Type] // see contentsOf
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
		Crew:     parallel.For(prog.Size()),
	}
	p.PointsTo = pointsto.Analyze(prog, pointsto.Config{
		Algorithm: opts.PointsTo,
		Fields:    opts.Fields,
		Skip:      func(fn *ir.Func) bool { return fn.Test },
	})
	p.Effects = effects.Analyze(prog, world{p})
	p.rank()
	p.findInitialValues()
	p.tables = p.findTables()
	return p
}

// Func returns the machine's view of fn, or nil if it has no body.
func (p *Package) Func(fn *ir.Func) *Func {
	if fn == nil {
		return nil
	}
	return p.funcs[fn.Index]
}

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
	return p.external.Get(obj, func() *summary.Summary {
		if p.NoReturn(obj) {
			return &summary.Summary{Effects: effects.Set{Anything: true}}
		}
		if c := model.Lookup(obj); c != nil {
			c.Sentinel = c.Sentinel || p.Tampers
			return summary.FromContract(c, obj.Signature(), p.Program.Sizes)
		}
		if obj.Pkg() == p.Program.Pkg {
			return nil
		}
		return p.Imports(obj)
	})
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

// typeNumbers gives each dynamic type a positive number. Which one depends on timing, so only their equality may matter.
type typeNumbers struct {
	mu    sync.Mutex
	ids   typeutil.Map
	types []types.Type
}

func (n *typeNumbers) id(t types.Type) int32 {
	n.mu.Lock()
	defer n.mu.Unlock()
	id, ok := n.ids.At(t).(int32)
	if !ok {
		n.types = append(n.types, t)
		id = int32(len(n.types))
		n.ids.Set(t, id)
	}
	return id
}

func (n *typeNumbers) typ(id int32) types.Type {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.types[id-1]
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
