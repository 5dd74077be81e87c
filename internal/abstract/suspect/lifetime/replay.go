package lifetime

import "github.com/absvet/absvet/internal/ir"

// replay runs the cases of a callee's summary that s allows, and appends the states that follow to out.
func (x *walker) replay(s *state, c call, sum *Summary, out []*state) []*state {
	x.steps += len(sum.Terms) / 4
	values := x.instantiate(s, c, sum)
	for i := range sum.Cases {
		t := s
		if i+1 < len(sum.Cases) {
			t = s.fork()
		}
		if x.replayCase(t, c, &sum.Cases[i], values) {
			out = append(out, t)
		}
	}
	return out
}

// instantiate returns what each term of sum is for a call in state s.
func (x *walker) instantiate(s *state, c call, sum *Summary) []ref {
	values := make([]ref, len(sum.Terms))
	for i := 1; i < len(values); i++ {
		t := sum.Terms[i]
		t.A, t.B = values[t.A], values[t.B]
		switch {
		case t.Kind == param && int(t.N) < len(c.args):
			values[i] = c.args[t.N]
		case t.Kind == param:
			values[i] = x.fresh(term{Kind: opaque})
		case t.Kind == view:
			values[i] = x.viewOf(t.A)
		case t.unique():
			values[i] = x.fresh(t)
		case t.Kind == content:
			values[i] = x.load(s, t.A, t.Role)
		case t.Kind == shifted:
			values[i] = x.plus(t.A, t.N)
		case t.Kind == test:
			values[i] = x.compareAgain(t.A, t.Rel, t.N)
		default:
			values[i] = x.intern(t)
		}
	}
	return values
}

// compareAgain is compare for a left side whose parts have been replaced.
func (t *table) compareAgain(left ref, r rel, n int64) ref {
	if x := *t.at(left); x.Kind == diff {
		return t.compare(x.A, r, t.plus(x.B, n))
	}
	return t.compare(left, r, t.number(n))
}

// replayCase applies one case to s, and reports whether the path goes on.
func (x *walker) replayCase(s *state, c call, o *outcome, values []ref) bool {
	for _, f := range o.Facts {
		g := x.condition(x.compareAgain(values[f.Of], f.Rel, f.N), true)
		if g.Counted = g.Counted || f.Counted; !x.assume(s, g) {
			return false
		}
	}
	if !c.async {
		x.synchronise(s, c)
	}
	for _, r := range o.Lost {
		x.forget(s, values[r])
	}
	for _, e := range o.Events {
		e.Depth++
		e.Object, e.From = values[e.Object], values[e.From]
		e.Async = e.Async || c.async
		if !x.happen(s, e) {
			return false
		}
	}
	x.replayWrites(s, c, o, values)
	for i, d := range c.dsts {
		if d != ir.NoReg && i < len(o.Results) {
			s.regs[d] = values[o.Results[i]]
		}
	}
	return true
}

func (x *walker) replayWrites(s *state, c call, o *outcome, values []ref) {
	for _, w := range o.clobbers {
		w.under = values[w.under]
		x.clobber(s, w)
	}
	if o.Wrote && len(o.clobbers) == 0 {
		for _, arg := range c.args {
			x.clobber(s, clobber{under: arg})
		}
		for _, r := range o.Results {
			x.clobber(s, clobber{under: values[r]})
		}
	}
	for _, arg := range c.args {
		if x.at(arg).fn != nil { // the callee may have called it
			x.escape(s, arg)
		}
	}
	// A store of a whole struct ends the cells of its parts, before the callee's own are added.
	s.cells = without(s.cells, func(old cell) bool {
		for _, w := range o.Cells {
			if x.inside(old.Addr, values[w.Addr]) {
				return true
			}
		}
		return false
	})
	for _, w := range o.Cells {
		w.Addr, w.Value = values[w.Addr], values[w.Value]
		if c.async { // nobody knows when it is stored
			unknown := term{Kind: murky, A: w.Addr}
			if k := x.at(w.Value).Kind; k == constant || k == shifted {
				unknown.A = 0 // a flag or a count, which may guard anything
			}
			w.Value = x.fresh(unknown)
		}
		x.setCell(s, w)
	}
}
