package effects

import (
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// Targets returns the functions that a call may run, and whether there are no others.
func (a *Analysis) Targets(fn *ir.Func, call *ir.Instr) ([]*ir.Func, bool) {
	if call.Callee != nil {
		return []*ir.Func{call.Callee}, true
	}
	return a.world.Callees(fn, call)
}

// components returns the strongly connected components of the call graph,
// callees first, by Tarjan's algorithm. Test functions are roots last, so that
// they do not change the order of the others.
func (a *Analysis) components(funcs []*ir.Func) [][]*ir.Func {
	const done = 1 << 30
	var (
		order [][]*ir.Func
		stack []*ir.Func
		low   = make([]int, len(funcs))
		visit func(fn *ir.Func) int
	)
	visit = func(fn *ir.Func) int {
		if fn.Index >= len(low) || len(fn.Blocks) == 0 {
			return done
		}
		if low[fn.Index] != 0 {
			return low[fn.Index]
		}
		stack = append(stack, fn)
		depth := len(stack)
		low[fn.Index] = depth
		least := depth
		for in := range fn.Instructions() {
			if in.Op == ir.OpCall {
				targets, _ := a.Targets(fn, in)
				for _, t := range targets {
					least = min(least, visit(t))
				}
			}
		}
		if least < depth {
			low[fn.Index] = least
			return least
		}
		component := slices.Clone(stack[depth-1:])
		slices.Reverse(component)
		for _, f := range component {
			low[f.Index] = done
		}
		order, stack = append(order, component), stack[:depth-1]
		return done
	}
	for _, tests := range []bool{false, true} {
		for _, fn := range funcs {
			if fn.Test == tests {
				visit(fn)
			}
		}
	}
	return order
}
