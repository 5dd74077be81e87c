package effects

import (
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// An Owner numbers a variable whose address is only loaded from, stored to
// and captured, so that no pointer can alias it. 0 stands for all other memory.
type Owner uint32

type variable struct {
	home   *ir.Func // the function that declares it; nil for a global
	leaked bool
	// volatile says that a function other than home writes it, or for a global, other than an initialiser.
	volatile bool
	bound    bool // a closure has captured it
	rebound  bool // home may write it after a closure has captured it
}

// owners finds the variables that have an Owner.
type owners struct {
	vars    []variable
	globals []Owner   // by Global.Index
	regs    [][]Owner // by Func.Index and Reg; an entry counts only if its variable has not leaked

	// concurrentInit says that other code of the package may run beside an init function.
	concurrentInit bool
}

func findOwners(prog *ir.Program) *owners {
	o := &owners{vars: make([]variable, 1), regs: make([][]Owner, len(prog.Funcs))}
	o.vars[0].leaked = true
	inits := slices.DeleteFunc(slices.Clone(prog.Funcs), func(fn *ir.Func) bool { return !fn.Init || fn.Test })
	o.concurrentInit = mayStartGoroutine(inits)
	// The variables are initialised before the first init function runs.
	concurrent := mayStartGoroutine(slices.DeleteFunc(inits, func(fn *ir.Func) bool { return fn.Object != nil }))
	for _, g := range prog.Globals {
		o.globals = append(o.globals, o.declare(variable{leaked: g.Foreign, volatile: concurrent}))
	}
	for _, fn := range prog.Funcs {
		if fn.Fault != "" && !fn.Test {
			// Its uses of globals are unknown.
			for _, g := range o.globals {
				o.vars[g].leaked = true
			}
		}
		if fn.Parent == nil || len(fn.Free) == 0 {
			o.scan(fn, nil)
		}
	}
	return o
}

// mayStartGoroutine reports whether code of the package may go on running beside
// the initialisers inits: they start it, or hand it to code that could.
func mayStartGoroutine(inits []*ir.Func) bool {
	for fn := range ir.Mentioned(map[*ir.Func]bool{}, inits...) {
		for in := range fn.Instructions() {
			if in.Op == ir.OpSend || in.Op == ir.OpSelect || in.Op == ir.OpRecv || publishes(fn, in) ||
				in.Op == ir.OpCall && (in.Mode == ir.CallGo || in.Callee == nil || len(in.Callee.Blocks) == 0 && passesCode(fn, in)) {
				return true
			}
		}
	}
	return false
}

// publishes reports whether in may store code where another package finds it.
func publishes(fn *ir.Func, in *ir.Instr) bool {
	if in.Op != ir.OpStore && in.Op != ir.OpUpdate || Fresh(fn, in.Args[0]) {
		return false
	}
	g, value := fn.Regs[Root(fn, in.Args[0])].Global, fn.Regs[in.Args[len(in.Args)-1]].Shape.Class
	return (g == nil || g.Foreign) && (value == ir.Opaque || value > ir.String)
}

// passesCode reports whether a call hands over anything but numbers, strings and constants.
func passesCode(fn *ir.Func, call *ir.Instr) bool {
	return call.Instance != nil || slices.ContainsFunc(call.Args, func(r ir.Reg) bool {
		info := &fn.Regs[r]
		return info.Kind != ir.RegConst && (info.Shape.Class == ir.Opaque || info.Shape.Class > ir.String)
	})
}

func (o *owners) declare(v variable) Owner {
	o.vars = append(o.vars, v)
	return Owner(len(o.vars) - 1)
}

// scan classifies every use of an address in fn, whose captured variables are free.
func (o *owners) scan(fn *ir.Func, free []Owner) {
	if len(fn.Blocks) == 0 || o.regs[fn.Index] != nil {
		return
	}
	regs := make([]Owner, len(fn.Regs))
	o.regs[fn.Index] = regs
	for i, v := range free {
		regs[fn.Free[i]] = v
	}
	for r := range fn.Regs {
		switch info := &fn.Regs[r]; {
		case info.Kind == ir.RegGlobal && !fn.Test: // tests must not change what holds of other code
			regs[r] = o.globals[info.Global.Index]
		case info.Def != nil && info.Def.Op == ir.OpAlloc:
			regs[r] = o.declare(variable{home: fn})
		}
	}
	for r := range fn.Regs {
		regs[r] = regs[Root(fn, ir.Reg(r))]
	}
	for _, b := range fn.Blocks {
		for _, in := range b.Instrs {
			o.use(fn, b, in)
		}
		for _, e := range b.Succs {
			o.leak(regs, e.Args)
		}
	}
}

func (o *owners) use(fn *ir.Func, b *ir.Block, in *ir.Instr) {
	regs, args := o.regs[fn.Index], in.Args
	switch in.Op {
	case ir.OpCheck:
		return
	case ir.OpLoad, ir.OpFieldAddr, ir.OpIndexAddr:
		args = args[1:]
	case ir.OpStore:
		v := &o.vars[regs[args[0]]]
		v.volatile = v.volatile || v.home != fn && (v.home != nil || !fn.Init || fn.Object != nil && o.concurrentInit)
		v.rebound = v.rebound || v.bound || fn.Regs[Root(fn, args[0])].Block != b
		args = args[1:]
	case ir.OpClosure, ir.OpCall:
		lit := in.Callee
		if lit == nil || lit.Parent == nil || len(lit.Free) == 0 || len(lit.Blocks) == 0 {
			break
		}
		n := len(args) - len(lit.Free)
		free := make([]Owner, len(lit.Free))
		for i, r := range args[n:] {
			free[i] = regs[r]
			// Only a binding in the declaring block can precede a store there.
			if v := &o.vars[regs[r]]; fn.Regs[r].Block == b {
				v.bound = true
			}
		}
		o.scan(lit, free)
		args = args[:n]
	}
	o.leak(regs, args)
}

func (o *owners) leak(regs []Owner, args []ir.Reg) {
	for _, r := range args {
		o.vars[regs[r]].leaked = true
	}
}

// Root strips field and element addressing from the address r.
func Root(fn *ir.Func, r ir.Reg) ir.Reg {
	for {
		def := fn.Regs[r].Def
		if def == nil || def.Op != ir.OpFieldAddr && def.Op != ir.OpIndexAddr {
			return r
		}
		r = def.Args[0]
	}
}

// Owner returns the variable that the address r of fn points into, or 0.
func (a *Analysis) Owner(fn *ir.Func, r ir.Reg) Owner {
	o := a.owners
	if fn.Index >= len(o.regs) || o.regs[fn.Index] == nil {
		return 0
	}
	if v := o.regs[fn.Index][r]; !o.vars[v].leaked {
		return v
	}
	return 0
}

// Survives reports whether the variable keeps its value while fn waits for unknown code.
func (a *Analysis) Survives(fn *ir.Func, o Owner) bool {
	v := &a.owners.vars[o]
	return !v.leaked && !v.volatile && (v.home == nil || v.home == fn || !v.rebound)
}

// Final reports whether o is a local variable that nothing writes once a closure has captured it.
func (a *Analysis) Final(o Owner) bool {
	v := &a.owners.vars[o]
	return !v.leaked && !v.volatile && !v.rebound && v.home != nil
}

// Global returns the owner of a package-level variable, or 0.
func (a *Analysis) Global(g *ir.Global) Owner {
	if o := a.owners.globals[g.Index]; !a.owners.vars[o].leaked {
		return o
	}
	return 0
}
