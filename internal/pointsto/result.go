package pointsto

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// A Result answers queries about the solution. It is safe for concurrent use.
// The zero Result knows nothing, and gives the conservative answer to every query.
type Result struct {
	a *analysis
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
	for i := range s.targets.all() {
		targets = append(targets, r.a.frames[i].fn)
	}
	return targets, !s.open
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
	return f == nil || r.a.overlap(f.regs[a], f.regs[b])
}

func (a *analysis) overlap(x, y value) bool {
	var covered set[loc]
	escaped := false
	for l := range a.locations(x) {
		for part := l; part < a.mem.end(l); part++ {
			covered.insert(part)
			escaped = escaped || a.mem.locs[part].escaped
		}
	}
	anywhere := covered.has(outside)
	return a.anyCell(y, func(l loc) bool {
		return covered.has(l) || l == outside && escaped || anywhere && a.mem.locs[l].escaped
	})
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
