package machine

import (
	"cmp"
	"slices"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
	"github.com/absvet/absvet/internal/parallel"
)

// rank numbers the functions in the order of the call graph's components.
func (p *Package) rank() {
	p.funcs = make([]*Func, len(p.Program.Funcs))
	listedBy := make([]*Func, len(p.funcs))
	for _, component := range p.Effects.Order {
		for _, fn := range component {
			f := &Func{Func: fn, Component: component, Rank: len(p.Ranked), Ends: p.NoReturn(fn.Object), Safe: !p.Tampers && model.Safe(fn.Object) != nil}
			for in := range fn.Instructions() {
				if in.Op != ir.OpCall {
					continue
				}
				targets, _ := p.Effects.Targets(fn, in)
				for _, t := range targets {
					if callee := p.funcs[t.Index]; callee != nil && listedBy[t.Index] != f {
						f.Callees, listedBy[t.Index] = append(f.Callees, callee), f
					}
				}
			}
			p.funcs[fn.Index], p.Ranked = f, append(p.Ranked, f)
		}
	}
}

// Upwards has the crew visit the functions that wanted accepts, and all their Callees.
// A visit starts when those of its Callees have ended.
func (p *Package) Upwards(wanted func(*ir.Func) bool, visit func(*ir.Func)) {
	// The longest chain of work that starts with a function says how urgent it is. It is 0 if nothing needs the function.
	chain := make([]int, len(p.Ranked))
	var order []*Func
	for _, f := range slices.Backward(p.Ranked) {
		if chain[f.Rank] > 0 || wanted(f.Func) {
			chain[f.Rank] += f.Instrs + 1
			for _, callee := range f.Callees {
				chain[callee.Rank] = max(chain[callee.Rank], chain[f.Rank])
			}
			order = append(order, f)
		}
	}
	slices.SortStableFunc(order, func(a, b *Func) int { return cmp.Compare(chain[b.Rank], chain[a.Rank]) })
	parallel.EachAfter(p.Crew, order, func(f *Func) []*Func { return f.Callees }, func(f *Func) { visit(f.Func) })
}
