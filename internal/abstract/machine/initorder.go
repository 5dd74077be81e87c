package machine

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/ir"
)

// Go initialises a variable before any initialiser that mentions it, itself or
// through functions. A method that is called through an interface or a type
// parameter is not mentioned, so it can run before the variables that it reads are set.

// A stage says how far initialisation has come towards running such a method.
type stage uint8

const (
	sealed     stage = iota // no interface or generic code has had a type of the package
	shown                   // one has
	dispatched              // and since then, unknown code has run
)

// findEarlyReads returns the globals that init, the package initialiser, sets after a method may have run.
func (p *Package) findEarlyReads(init *ir.Func) map[*ir.Global]bool {
	early := map[*ir.Global]bool{}
	if len(init.Blocks) == 0 {
		return early
	}
	o := initOrder{Package: p, foreign: map[types.Type]bool{}, discreet: map[*ir.Func]bool{}, direct: map[*ir.Func]bool{}}
	// Stages only rise, so the latest that any path has reached serves for all.
	at := sealed
	for _, b := range forwardOrder(init) {
		for _, in := range b.Instrs {
			if at == sealed && o.reaches(init, in, o.discreet, o.shows) {
				at = shown
			}
			if at == shown && (in.Op == ir.OpCall && o.reaches(init, in, o.direct, o.dispatches) || o.dispatches(init, in)) {
				at = dispatched
			}
			if at == dispatched && in.Op == ir.OpStore {
				if g := init.Regs[effects.Root(init, in.Args[0])].Global; g != nil {
					early[g] = true
				}
			}
		}
	}
	return early
}

// forwardOrder returns the blocks of a function without loops, each after all that lead to it.
func forwardOrder(fn *ir.Func) []*ir.Block {
	order, arrived := []*ir.Block{fn.Blocks[0]}, make([]int, len(fn.Blocks))
	for i := 0; i < len(order); i++ {
		for _, e := range order[i].Succs {
			if arrived[e.To.Index]++; arrived[e.To.Index] == len(e.To.Preds) {
				order = append(order, e.To)
			}
		}
	}
	return order
}

// An initOrder remembers what has been searched in vain.
type initOrder struct {
	*Package
	foreign  map[types.Type]bool // they mention no type of the package that has methods
	discreet map[*ir.Func]bool   // they show none
	direct   map[*ir.Func]bool   // they run no unknown code
}

// reaches reports whether test holds of in, or of an instruction in the functions that it mentions.
func (o *initOrder) reaches(fn *ir.Func, in *ir.Instr, seen map[*ir.Func]bool, test func(*ir.Func, *ir.Instr) bool) bool {
	roots := []*ir.Func{in.Callee}
	for _, r := range in.Args {
		roots = append(roots, fn.Regs[r].Func)
	}
	for inner := range ir.Mentioned(seen, roots...) {
		for in := range inner.Instructions() {
			if test(inner, in) {
				return true
			}
		}
	}
	return test(fn, in)
}

// shows reports whether in gives a type of the package to an interface or to generic code.
func (o *initOrder) shows(fn *ir.Func, in *ir.Instr) bool {
	instantiates := func(i *ir.Instance) bool { return i != nil && slices.ContainsFunc(i.TypeArgs, o.leadsToMethods) }
	return in.Op == ir.OpBox && o.leadsToMethods(fn.Regs[in.Args[0]].Type) || instantiates(in.Instance) ||
		slices.ContainsFunc(in.Args, func(r ir.Reg) bool { return instantiates(fn.Regs[r].Instance) })
}

// leadsToMethods reports whether reflection can get from t to a method of the package.
func (o *initOrder) leadsToMethods(t types.Type) (found bool) {
	ir.WalkType(t, o.foreign, func(t types.Type) bool {
		named, ok := t.(*types.Named)
		if !ok || found {
			return !found
		}
		own := named.Obj().Pkg() == o.Program.Pkg
		found = own && named.Origin().NumMethods() > 0
		return own || named.TypeArgs().Len() > 0
	})
	return found
}

// dispatches reports whether in may run code that it does not name, or wait for such code.
func (o *initOrder) dispatches(_ *ir.Func, in *ir.Instr) bool {
	switch in.Op {
	case ir.OpCall:
		return in.Callee == nil || in.Mode == ir.CallGo || len(in.Callee.Blocks) == 0 && o.Effects.Of(in.Callee).Anything
	case ir.OpSend, ir.OpRecv, ir.OpSelect, ir.OpClose:
		return true
	}
	return false
}
