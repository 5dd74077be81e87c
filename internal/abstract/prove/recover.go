package prove

import (
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// mayRecover reports whether a deferred call may stop a panic, and so make fn return from anywhere.
func (p *Package) mayRecover(fn *ir.Func) bool {
	return fn.LoopDefers || p.defers(fn, func(targets []*ir.Func, complete bool) bool {
		return !complete || slices.ContainsFunc(targets, func(t *ir.Func) bool {
			if len(t.Blocks) > 0 {
				return t.Recovers || t.Synthetic // a wrapper does not count as a frame
			}
			sum := p.External(t.Object)
			return sum == nil || sum.Recovers
		})
	})
}

// Recovers reports whether fn defers a function that is known to call recover.
func (p *Package) Recovers(fn *ir.Func) bool {
	return p.defers(fn, func(targets []*ir.Func, _ bool) bool {
		return slices.ContainsFunc(targets, func(t *ir.Func) bool {
			sum := p.Summary(t)
			return t.Recovers || len(t.Blocks) == 0 && sum != nil && sum.Recovers
		})
	})
}

func (p *Package) defers(fn *ir.Func, accept func(targets []*ir.Func, complete bool) bool) bool {
	if fn.Recover == nil {
		return false
	}
	for in := range fn.Instructions() {
		if in.Op == ir.OpCall && in.Mode == ir.CallDefer && accept(p.Effects.Targets(fn, in)) {
			return true
		}
	}
	return false
}

// CalledUnderRecover reports whether fn exists to panic under somebody else's
// recover: its callers all recover, or it is a function value in a test.
func (p *Package) CalledUnderRecover(fn *ir.Func) bool {
	var callers []*function
	if f := p.funcs[fn]; f != nil {
		callers = f.callers
	}
	if fn.Test {
		return !subtest(fn) && (len(callers) > 0 || fn.Parent != nil || fn.Object != nil && !fn.Object.Exported())
	}
	return len(callers) > 0 && !slices.ContainsFunc(callers, func(f *function) bool { return !p.Recovers(f.Func.Func) })
}

// subtest reports whether fn is a literal that takes just a *testing.T, as for T.Run.
func subtest(fn *ir.Func) bool {
	return fn.Parent != nil && len(fn.Params) == 1 && fn.Regs[fn.Params[0]].Type.String() == "*testing.T"
}
