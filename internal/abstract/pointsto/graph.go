package pointsto

import "github.com/absvet/absvet/internal/ir"

// Reachable reports whether the body of fn was analysed: in a whole program,
// whether the roots reach it.
func (r *Result) Reachable(fn *ir.Func) bool { return r.frame(fn) != nil }

// Callbacks returns the functions that fn has the runtime call, such as
// finalizers and the functions of timers. Only a whole program has any.
func (r *Result) Callbacks(fn *ir.Func) []*ir.Func {
	if r.a == nil || fn.Index >= len(r.a.frames) || r.a.frames[fn.Index] == nil {
		return nil
	}
	var all set[funcIndex]
	for _, s := range r.a.frames[fn.Index].callbacks {
		all.union(s.targets)
	}
	return r.a.funcs(all)
}

func (a *analysis) funcs(indexes set[funcIndex]) (funcs []*ir.Func) {
	for i := range indexes.all() {
		funcs = append(funcs, a.frames[i].fn)
	}
	return funcs
}
