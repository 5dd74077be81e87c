package lifetime

import (
	"go/types"
	"iter"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

const (
	smallFunc     = 60  // instructions; such a callee is always followed
	concernedFunc = 600 // such a callee is followed when it is given an object of interest
)

// A Package is the analysis of one package. It executes a function when its
// summary is first needed, so a dependency pays only for what it exports.
type Package struct {
	prog     *ir.Program
	flow     Flow
	funcs    []function // by Func.Index
	writes   *writeIndex
	spare    []table
	failures []failed
	faults   verdict.Faults
}

// A Flow is what the prover knows.
type Flow interface {
	NeverReturns(call *ir.Instr) bool
	Taken(fn *ir.Func, b *ir.Block, edge int) bool
	// Proved reports whether a close, a send or a select cannot meet a closed channel.
	Proved(fn *ir.Func, in *ir.Instr) bool
}

// A function is what is known of one function so far.
type function struct {
	summary         *Summary
	scanned, active bool // active: it has an event that can make a later one fail
	walked, walking bool
	lost            bool // the walk ran out of budget, or ended in too many ways
}

// New returns the analysis of prog. It calls imported, before it returns, for the
// summary of each function of another package; that is nil for most.
func New(prog *ir.Program, imported func(*types.Func) Encoded, flow Flow) *Package {
	p := &Package{prog: prog, flow: flow, funcs: make([]function, len(prog.Funcs))}
	for _, fn := range prog.Funcs {
		if fn.Object != nil && fn.Object.Pkg() != prog.Pkg && len(fn.Blocks) == 0 {
			p.funcs[fn.Index].summary = imported(fn.Object).decode()
		}
	}
	return p
}

// Exported yields the summaries that importers need.
func (p *Package) Exported() iter.Seq2[*types.Func, Encoded] {
	return func(yield func(*types.Func, Encoded) bool) {
		for _, fn := range p.prog.Funcs {
			if fn.Object == nil || !fn.Object.Exported() || fn.Object.Pkg() != p.prog.Pkg || fn.Test || fn.Synthetic {
				continue
			}
			if owner := receiver(fn); owner != nil && !owner.Exported() {
				continue // importers mostly reach it through an interface
			}
			// To an importer, the function has no body.
			if primitiveOf(new(ir.Func), fn.Object) != notPrimitive || !p.active(fn) && !sends(fn) {
				continue
			}
			sum := p.summary(fn)
			if (sum.eventful() || sum.has(func(e event) bool { return e.Action == send })) && !yield(fn.Object, sum.encode()) {
				return
			}
		}
	}
}

// Walk executes every function that has an event. Without allTests, it leaves out
// those of tests in which nothing can be sure. It asks Flow.Proved nothing.
func (p *Package) Walk(allTests bool) {
	for _, fn := range p.prog.Funcs {
		if (!fn.Test || allTests || mayBeSure(fn)) && p.active(fn) {
			p.summary(fn)
		}
	}
	p.spare = nil
}

func sends(fn *ir.Func) bool {
	for in := range fn.Instructions() {
		if in.Op == ir.OpSend || in.Op == ir.OpSelect {
			return true
		}
	}
	return false
}

// active reports whether fn closes, locks, unlocks or pools something, or calls a function that leaves such an event.
func (p *Package) active(fn *ir.Func) bool {
	f := &p.funcs[fn.Index]
	if f.scanned {
		return f.active
	}
	f.scanned = true
	for in := range fn.Instructions() {
		if f.active = in.Op == ir.OpClose || (in.Op == ir.OpCall || in.Op == ir.OpClosure) && p.activates(in); f.active {
			break
		}
	}
	return f.active
}

func (p *Package) activates(in *ir.Instr) bool {
	callee := in.Callee
	if op := primitiveOf(callee, in.Target()); op != notPrimitive {
		return op != poolGet && op != onceDo
	}
	if callee == nil {
		return false
	}
	if p.active(callee) {
		p.summary(callee)
	}
	return p.funcs[callee.Index].summary.eventful()
}

// summaryFor returns the summary to apply at a call of fn, or nil. A function
// without events is followed only if it is small for what it is given.
func (p *Package) summaryFor(fn *ir.Func, concerned bool) *Summary {
	if fn != nil && (fn.Instrs <= smallFunc || concerned && fn.Instrs <= concernedFunc || p.active(fn)) {
		return p.summary(fn)
	}
	return nil
}

// unfinished reports whether fn has events that no summary describes.
func (p *Package) unfinished(fn *ir.Func) bool {
	if fn == nil {
		return false
	}
	f := &p.funcs[fn.Index]
	return f.active && (f.walking || f.lost)
}

func (p *Package) summary(fn *ir.Func) *Summary {
	f := &p.funcs[fn.Index]
	if f.walked || len(fn.Blocks) == 0 {
		return f.summary
	}
	if p.writes == nil {
		p.writes = indexWrites(p.prog)
	}
	f.walked, f.walking = true, true
	p.faults.Guard(fn.Name, fn.Pos, "following lifetimes", func() {
		x := walk(p, fn)
		x.checkFirsts()
		p.failures = append(p.failures, x.rated()...)
		f.summary, f.lost = x.summarise()
		p.returnTable(x.table)
	})
	f.walking = false
	return f.summary
}
