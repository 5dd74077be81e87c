package lifetime

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
)

// A call is a call instruction with the values of its operands in one state.
type call struct {
	*ir.Instr
	callee *ir.Func    // nil if it is unknown
	object *types.Func // of callee, or of the interface's method
	regs   []ir.Reg    // the arguments, without a function value
	args   []ref       // their values, then those that callee has captured
	dsts   []ir.Reg
	async  bool
}

func (x *walker) call(s *state, in *ir.Instr, out []*state) []*state {
	switch in.Mode {
	case ir.CallDefer:
		s.defers = append(slices.Clip(s.defers), deferred{in, x.values(s, in.Args)})
		return append(out, s)
	case ir.CallDeferred:
		return x.runDefers(s, min(1, len(s.defers)), out)
	}
	return x.invoke(s, x.resolve(s, in, x.values(s, in.Args)), out)
}

// runDefers runs the latest n deferred calls.
func (x *walker) runDefers(s *state, n int, out []*state) []*state {
	if n == 0 {
		return append(out, s)
	}
	d := s.defers[len(s.defers)-1]
	s.defers = s.defers[:len(s.defers)-1]
	x.in, x.returning = d.call, true
	failures := len(x.failures)
	after := x.invoke(s, x.resolve(s, d.call, d.args), nil)
	x.returning = false
	if len(after) > 0 && len(x.failures) == failures {
		x.passed[d.call] = true
	}
	for _, t := range after[:min(len(after), maxAlike)] {
		out = x.runDefers(t, n-1, out)
	}
	return out
}

// resolve finds the function that in calls with the given operands.
func (x *walker) resolve(s *state, in *ir.Instr, args []ref) call {
	c := call{Instr: in, callee: in.Callee, object: in.Method, regs: in.Args, args: args, dsts: in.Dsts, async: in.Mode == ir.CallGo}
	if in.Callee == nil && in.Method == nil {
		c.regs, c.args = in.Args[1:], args[1:]
		if c.callee = x.at(args[0]).fn; c.callee != nil {
			c.args = slices.Concat(c.args, x.captured(s, args[0]))
		}
	}
	if c.callee != nil {
		c.object = c.callee.Object
	}
	return c
}

// invoke runs c on s, and appends the states that follow to out.
func (x *walker) invoke(s *state, c call, out []*state) []*state {
	op := primitiveOf(c.callee, c.object)
	if op != poolPut {
		x.pass(s, c)
	}
	if op != notPrimitive && len(c.regs) > 0 {
		return x.primitive(s, c, op, out)
	}
	if !c.async && (c.object != nil && len(c.dsts) == 0 && model.SoundsFinal(c.object.Name()) || x.pkg.flow.NeverReturns(c.Instr)) {
		return out
	}
	if sum := x.pkg.summaryFor(c.callee, x.concerns(s, c)); sum != nil && (len(sum.Cases) > 0 || !c.async) {
		return x.replay(s, c, sum, out)
	}
	x.unknownCall(s, c)
	return append(out, s)
}

// pass judges the arguments of c as uses.
func (x *walker) pass(s *state, c call) {
	for i, r := range c.regs {
		if c.callee == nil || i < len(c.callee.Params) || len(c.callee.Blocks) == 0 {
			x.usePooled(s, r, c.args[i])
		}
		if c.async {
			x.lendPooled(s, r, c.args[i])
		}
	}
	x.useClosers(s, c)
}

// concerns reports whether an argument of c leads to an object that has ended its life, or is from a pool.
func (x *walker) concerns(s *state, c call) bool {
	return slices.ContainsFunc(c.args, func(arg ref) bool {
		root := x.root(arg)
		return x.at(root).Role == lent || slices.ContainsFunc(s.events, func(e event) bool {
			return (e.Action == closeChan || e.Action == closeFile) && (x.root(e.Object) == root || x.root(e.From) == root)
		})
	})
}

// unknownCall accounts for a call that has no summary.
func (x *walker) unknownCall(s *state, c call) {
	local := c.callee != nil && len(c.callee.Blocks) > 0
	if local {
		x.clobber(s, clobber{by: c.callee})
	}
	// A function that has events but no summary is recursive, or too large.
	unfollowed := c.callee == nil && c.object == nil || local && x.pkg.unfinished(c.callee)
	if c.callee == nil {
		x.escapeStored(s)
	}
	var about ref // the first argument with state of its own
	for i, arg := range c.args {
		if f := x.at(arg).fn; f != nil {
			x.escape(s, arg)
		}
		if i < len(c.regs) && !refers(&x.fn.Regs[c.regs[i]]) || x.at(arg).Kind == constant {
			continue
		}
		if about == 0 {
			about = arg
		}
		if unfollowed {
			x.forget(s, arg)
		}
		if k := x.at(arg).Kind; !local || k == variable || k == field {
			x.clobber(s, clobber{under: arg})
		}
	}
	if about != 0 || c.callee == nil {
		x.synchronise(s, c)
	}
	for i, d := range c.dsts {
		s.regs[d] = x.result(s, c, i, about)
	}
}

// refers reports whether a register may refer to state that a callee can change.
func refers(info *ir.RegInfo) bool {
	class := info.Shape.Class
	return class.Nilable() && class != ir.Slice && !ir.IsError(info.Type)
}

// escape accounts for any number of calls of the function value f.
func (x *walker) escape(s *state, f ref) {
	fn, captured := x.at(f).fn, x.captured(s, f)
	if len(fn.Blocks) > 0 && (x.pkg.summaryFor(fn, false).eventful() || x.pkg.unfinished(fn)) {
		for _, v := range captured {
			x.forget(s, v)
			x.forget(s, x.load(s, v, plain))
		}
	}
	x.clobber(s, clobber{by: fn})
}

// escapeStored accounts for calls of the function values that are in memory, any of which an unknown callee may be.
func (x *walker) escapeStored(s *state) {
	for _, c := range s.cells {
		if x.at(c.Value).fn != nil && x.at(c.Addr).part() {
			x.escape(s, c.Value)
		}
	}
}

// forget drops what s knows of the mutexes that are reached from r.
func (x *walker) forget(s *state, r ref) {
	root := x.root(r)
	s.events = without(s.events, func(e event) bool { return e.onMutex() && x.root(e.Object) == root })
	if !x.input(r) {
		r = root
	}
	s.lost = with(s.lost, r)
}

// result returns result i of an unknown call, which may reflect the state of about.
func (x *walker) result(s *state, c call, i int, about ref) ref {
	if known := x.libraryResult(s, c, i); known != 0 {
		return known
	}
	info := &x.fn.Regs[c.dsts[i]]
	switch class := info.Shape.Class; {
	case c.dsts[i] == ir.NoReg:
		return 0
	case ir.IsError(info.Type):
		// A function that is given an error mostly wraps it.
		for j, r := range c.regs {
			if ir.IsError(x.fn.Regs[r].Type) && x.is(s, c.args[j], true) {
				return x.fresh(term{Kind: made, Role: failure})
			}
		}
		return x.fresh(term{Kind: opaque, Role: failure})
	case class != ir.Bool && class != ir.Int, declaredIn(c.object, "bytes"):
		return x.fresh(term{Kind: opaque})
	case c.callee == nil && c.object == nil, declaredIn(c.object, "sync/atomic"):
		return x.fresh(term{Kind: murky})
	case about != 0:
		return x.fresh(term{Kind: murky, A: about})
	case c.callee == nil:
		return x.fresh(term{Kind: opaque})
	}
	// With no state to read, the same arguments are taken to give the same answer.
	value := x.intern(term{Kind: applied, Name: c.callee.Name, N: int64(i)})
	for _, arg := range c.args {
		value = x.intern(term{Kind: applied, A: value, B: arg})
	}
	return value
}
