package pointsto

import "github.com/absvet/absvet/internal/ir"

// Closable reports whether the channel c of fn may be one that some code closes.
func (r *Result) Closable(fn *ir.Func, c ir.Reg) bool {
	f := r.frame(fn)
	if f == nil || fn.Regs[c].Shape.Class != ir.Chan {
		return true
	}
	r.closedOnce.Do(func() { r.closed = r.findClosed() })
	return r.closed.all || r.a.meet(r.a.covered(f.regs[c]), r.closed.cells)
}

// closedSet is the channels that may be closed.
type closedSet struct {
	cells set[loc]
	all   bool
}

func (r *Result) findClosed() *closedSet {
	closed := new(closedSet)
	closed.cells.insert(outside) // code outside the IR may close what it can reach
	for _, fn := range r.a.prog.Funcs {
		closed.all = closed.all || fn.Fault != ""
		for in := range fn.Instructions() {
			if f := r.frame(fn); in.Op == ir.OpClose && f != nil {
				closed.all = closed.all || fn.Regs[in.Args[0]].Shape.Class != ir.Chan
				for l := range r.a.covered(f.regs[in.Args[0]]).all() {
					closed.cells.insert(l)
				}
			}
		}
	}
	return closed
}
