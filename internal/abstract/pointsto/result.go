package pointsto

import (
	"go/types"
	"slices"
	"sync"

	"github.com/absvet/absvet/internal/ir"
)

// A Result answers queries about the solution. It is safe for concurrent use.
// The zero Result knows nothing, and gives the conservative answer to every query.
type Result struct {
	a          *analysis
	closed     *closedSet // computed on demand
	closedOnce sync.Once
}

// Solved reports whether the analysis finished. If not, every answer is conservative.
func (r *Result) Solved() bool { return r.a != nil }

// frame returns the frame of fn, or nil if its body was not analysed.
func (r *Result) frame(fn *ir.Func) *frame {
	if r.a == nil || fn.Index >= len(r.a.frames) {
		return nil
	}
	if f := r.a.frames[fn.Index]; f != nil && f.reached {
		return f
	}
	return nil
}

// Callees returns the functions that a call in fn may run, in the order of
// their indexes. If complete is false it may also run any other that [Result.Escapes].
func (r *Result) Callees(fn *ir.Func, call *ir.Instr) (targets []*ir.Func, complete bool) {
	if call.Callee != nil {
		return []*ir.Func{call.Callee}, true
	}
	if r.frame(fn) == nil {
		return nil, false
	}
	s := r.a.sites[call]
	return r.a.funcs(s.targets), !s.open
}

// Escapes reports whether code outside the IR may call fn, or a call whose
// targets are incomplete may.
func (r *Result) Escapes(fn *ir.Func) bool {
	f := r.frame(fn)
	return f == nil || f.escapes
}

// MayAlias reports whether two pointers, slices, maps or channels of fn may
// refer to overlapping memory.
func (r *Result) MayAlias(fn *ir.Func, a, b ir.Reg) bool {
	f := r.frame(fn)
	return f == nil || r.a.meet(r.a.covered(f.regs[a]), r.a.covered(f.regs[b]))
}

// covered returns the cells of the variables that v points to.
func (a *analysis) covered(v value) (cells set[loc]) {
	a.anyCell(v, func(l loc) bool {
		cells.insert(l)
		return false
	})
	return cells
}

// meet reports whether two sets of cells may have memory in common.
func (a *analysis) meet(x, y set[loc]) bool {
	within := func(x, y set[loc]) bool {
		anywhere := y.has(outside)
		for l := range x.all() {
			if y.has(l) || anywhere && a.mem.locs[l].escaped {
				return true
			}
		}
		return false
	}
	return within(x, y) || within(y, x)
}

// anyCell reports whether f holds of a cell of a variable that v points to.
func (a *analysis) anyCell(v value, f func(loc) bool) bool {
	for l := range a.locations(v) {
		for part := l; part < a.mem.end(l); part++ {
			if f(part) {
				return true
			}
		}
	}
	return false
}

// Shared reports whether code outside the IR, or another goroutine, may reach
// memory that p points to. Other memory survives synchronisation, and unknown
// calls that do not call back.
func (r *Result) Shared(fn *ir.Func, p ir.Reg) bool {
	f := r.frame(fn)
	return f == nil || r.a.anyCell(f.regs[p], func(l loc) bool { return r.a.mem.locs[l].shared })
}

// DynamicTypes returns the types that the interface value x may hold. If
// complete is false it may hold others. Either way it may be nil.
func (r *Result) DynamicTypes(fn *ir.Func, x ir.Reg) (dynamic []types.Type, complete bool) {
	f := r.frame(fn)
	if f == nil {
		return nil, false
	}
	complete = true
	for l := range r.a.locations(f.regs[x]) {
		switch t := r.a.mem.object(l).boxed; {
		case l == outside || t != nil && Generic(t):
			complete = false
		case t != nil && !slices.Contains(dynamic, t) && mayImplement(t, f.typ(x)):
			dynamic = append(dynamic, t)
		}
	}
	return dynamic, complete
}
