package pointsto

import (
	"go/types"
	"math"

	"github.com/absvet/absvet/internal/ir"
)

// Roots say where a whole program starts.
type Roots struct {
	// Funcs are the main functions and the package initialisers.
	Funcs []*ir.Func
	// Libraries are the packages whose API unknown code may use.
	Libraries []*types.Package
}

// closed holds what only the analysis of a whole program needs.
type closed struct {
	reflected  map[types.Type]node // the values of each type that reflection has seen
	interfaces node                // all of them, boxed
}

// Whole analyses what roots reach in a program whose generic functions are
// instantiated. It has no budget. Unlike [Analyze] it trades soundness for use
// where the runtime, unsafe and reflection are concerned: see the package comment.
func Whole(prog *ir.Program, roots Roots, cfg Config) *Result {
	a := newAnalysis(prog, cfg, 0)
	a.budget = math.MaxInt64
	a.owned = roots.Libraries
	a.closed = &closed{reflected: map[types.Type]node{}, interfaces: a.solver.newNode()}
	a.world.thrown = a.mem.add(object{layout: a.types.layout(types.NewInterfaceType(nil, nil))})
	for _, fn := range roots.Funcs {
		a.frame(fn).reach()
	}
	var declared []*ir.Func
	for _, fn := range prog.Funcs {
		if fn.Object != nil && !fn.Synthetic && a.owns(fn.Object.Pkg()) {
			a.world.declare(fn)
			declared = append(declared, fn)
		}
	}
	for _, fn := range declared {
		if fn.Object.Exported() && fn.Object.Signature().Recv() == nil {
			a.world.export(fn)
		}
	}
	for _, pkg := range roots.Libraries {
		a.world.exposeAPI(pkg, nil)
	}
	for _, g := range prog.Globals {
		a.global(g)
	}
	a.solve()
	return a.result()
}

// cast models a conversion or a builtin of package unsafe in a whole program.
// A pointer survives a trip through unsafe.Pointer, but not one through an integer.
func (f *frame) cast(in *ir.Instr) {
	d := in.Dst()
	if !f.tracked(d) {
		return
	}
	x := in.Args[0]
	switch to := elem(f.typ(d)); {
	case !f.tracked(x):
		f.set(d, unknown())
	case to == nil:
		f.set(d, f.get(x))
	default:
		n, want := f.fresh(d), f.types.canon(f.types.layout(to).cells[0].typ)
		f.each(f.get(x), func(l loc) { f.flow(n, addressOf(f.retype(l, want))) })
	}
}

// retype returns the variable of type t that has the same address as l: l
// itself, a struct that starts with it, or a field that it starts with.
func (a *analysis) retype(l loc, t types.Type) loc {
	if l == outside {
		return outside
	}
	if a.mem.cell(l) == nil {
		return nowhere
	}
	for base := a.mem.object(l).base; l > base && a.mem.end(l-1) > l; {
		l--
	}
	for ; a.types.canon(a.mem.cell(l).typ) != t; l++ {
		if a.mem.end(l) == l+1 {
			return nowhere
		}
	}
	return l
}
