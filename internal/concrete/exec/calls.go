package exec

import (
	"github.com/absvet/absvet/internal/concrete/term"
	"github.com/absvet/absvet/internal/ir"
)

// A Frame is one activation of a function that has a body.
type Frame struct {
	Func   *Func
	Caller *Frame // nil for the first of a goroutine

	regs     []Value
	at       *site // the latest instruction that can call or fail
	deferred []pending
	handles  *Panic // what recover returns here
}

// Value returns what a register holds, to an [Observer].
func (f *Frame) Value(r ir.Reg) Value { return f.regs[f.Func.slots[r]] }

// At returns the index of the call that a frame is making.
func (f *Frame) At() int32 { return f.at.index }

// Top returns the frame that is running, or that called the native which is.
func (m *Machine) Top() *Frame { return m.g.top }

// A pending is a call whose operands have been evaluated.
type pending struct {
	fn    *Func // nil fails
	bound *Object
	args  []Value
	site  *site
}

// A Native does the work of a function in the host. It must charge for work and memory
// that grow with its arguments, and keep no value past the run.
type Native func(c *Call)

// A Call is a call of a native.
type Call struct {
	*Machine
	Func  *Func
	Args  []Value // the receiver first; the last is a slice if the function is variadic
	Bound Value   // what [Func.Bind] was given

	handles  *Panic
	results  []Value
	declined bool
}

// Return sets the results. Those that it leaves out are zero.
func (c *Call) Return(results ...Value) { c.results = append(c.results[:0], results...) }

// Decline leaves the call to the function's body, or else to the world.
func (c *Call) Decline() { c.declined = true }

// Body runs the function's body now, and returns its results. It reports false if there is none.
func (c *Call) Body() ([]Value, bool) {
	if c.Func.body == nil {
		return nil, false
	}
	return c.Call(c.Func.body, c.Args...), true
}

// Call runs fn and returns its results.
func (m *Machine) Call(fn *Func, args ...Value) []Value { return m.callBound(fn, nil, args) }

// CallValue runs a function value.
func (m *Machine) CallValue(f Value, args ...Value) []Value {
	m.Dereference(f)
	return m.callBound(m.funcs[f.N], f.Obj, args)
}

func (m *Machine) callBound(fn *Func, bound *Object, args []Value) []Value {
	m.enter(fn, bound, args)
	results := m.Temporary(len(fn.Sig.Out))
	copy(results, m.g.results)
	return results
}

// Descend counts a level of a native's recursion against the depth, and returns the function that leaves it.
func (m *Machine) Descend() func() {
	g := m.g
	depth := g.depth
	if g.depth++; g.depth > m.limits.Depth {
		m.Stop(TooDeep, "")
	}
	return func() { g.depth = depth }
}

// window returns the registers for a call of fn with n arguments. They are free until invoke.
func (m *Machine) window(fn *Func, n int) []Value {
	if !fn.prepared {
		m.prepare(fn)
	}
	g := m.g
	if n = max(n, fn.frameSize); n > len(g.stack) {
		m.Reserve(16 * int64(n))
		if size := max(n, min(stackChunk, 128<<min(g.depth, 3))); m.keeping {
			g.stack = make([]Value, size)
		} else {
			g.stack = m.values.take(size, chunkCells)
		}
	}
	return g.stack[:n]
}

func (m *Machine) enter(fn *Func, bound *Object, args []Value) {
	regs := m.window(fn, len(args))
	m.invoke(fn, bound, regs, copy(regs, args))
}

// invoke runs fn, whose n arguments are in its window, and leaves its results in the goroutine.
func (m *Machine) invoke(fn *Func, bound *Object, regs []Value, n int) {
	g := m.g
	stack, handles := g.stack, g.passing
	g.stack, g.passing = stack[len(regs):], nil
	if g.depth++; g.depth > m.limits.Depth {
		m.Stop(TooDeep, "")
	}
	for g.depth >= len(g.frames) {
		g.frames = append(g.frames, new(Frame))
	}
	if fn.ops == nil {
		m.callNative(fn, bound, regs[:n], handles)
	} else {
		if bound != nil {
			copy(regs[n:], bound.cells)
		}
		copy(regs[fn.constantsAt:], fn.constants)
		f := g.frames[g.depth]
		f.Func, f.Caller, f.regs, f.at, f.deferred, f.handles = fn, g.top, regs, nil, f.deferred[:0], handles
		if g.top = f; fn.recoverAt > 0 {
			m.runGuarded(f)
		} else {
			m.run(f, 0)
		}
		g.top = f.Caller
	}
	g.stack = stack
	g.depth--
}

// callNative gives a call to the function's native, and what that declines to its body or the world.
func (m *Machine) callNative(fn *Func, bound *Object, args []Value, handles *Panic) {
	m.Spend(5)
	var c *Call
	if last := len(m.calls) - 1; last >= 0 {
		c, m.calls = m.calls[last], m.calls[:last]
	} else {
		c = &Call{Machine: m}
	}
	c.Func, c.Args, c.Bound, c.handles, c.results, c.declined = fn, args, Value{Obj: bound}, handles, c.results[:0], fn.native == nil
	if fn.native != nil {
		fn.native(c)
	}
	g := m.g
	switch {
	case !c.declined:
	case fn.body != nil:
		g.passing = handles
		c.Return(m.Call(fn.body, args...)...)
	case m.World == nil || m.keeping:
		m.Stop(Unsupported, fn.Name)
	default:
		m.World.Outside(c)
	}
	g.results = append(g.results[:0], c.results...)
	for len(g.results) < len(fn.Sig.Out) {
		g.results = append(g.results, Value{})
	}
	m.calls = append(m.calls, c)
}

// callee returns what a call instruction calls, and the receiver if that had to be unboxed.
func (m *Machine) callee(regs []Value, o *op) (fn *Func, bound *Object, recv Value) {
	s := o.site
	switch s.form {
	case formValue:
		v := regs[o.a]
		return m.funcs[v.N], v.Obj, Value{}
	case formMethod:
		v := regs[o.a]
		if v.N == 0 {
			m.Dereference(v)
		}
		if int32(v.N) != s.seenType {
			s.callee, _ = m.dispatch(v, s.name)
			s.seenType = int32(v.N)
		}
		_, recv = m.Unbox(v)
	}
	return s.callee, nil, recv
}

// call runs a call instruction now.
func (m *Machine) call(f *Frame, o *op) {
	s, regs := o.site, f.regs
	if f.at = s; s.watch > 0 {
		m.Reached[s.watch] = true
	}
	fn, bound, recv := m.callee(regs, o)
	if fn == nil {
		m.fail(Failure{Kind: ir.KindCall, Cond: ir.NonNil, X: regs[o.a]})
	}
	window := m.window(fn, len(s.args))
	for i, r := range s.args {
		window[i] = regs[r]
	}
	if o.site.form == formMethod {
		window[0] = recv
	}
	if f.Func.wrapper {
		m.g.passing = f.handles
	}
	m.invoke(fn, bound, window, len(s.args))
	results := m.g.results
	for i, r := range s.dsts {
		regs[r] = results[i]
	}
}

// later evaluates the operands of a go or defer statement.
func (m *Machine) later(f *Frame, o *op) pending {
	f.at = o.site
	p := pending{site: o.site, args: m.Temporary(len(o.site.args))}
	for i, r := range o.site.args {
		p.args[i] = f.regs[r]
	}
	var recv Value
	if p.fn, p.bound, recv = m.callee(f.regs, o); o.site.form == formMethod {
		p.args[0] = recv
	}
	return p
}

func (m *Machine) spawn(f *Frame, o *op) {
	p, creator := m.later(f, o), &Frame{Func: f.Func, at: o.site}
	m.Go(func() {
		m.g.top = creator // so that a failure in a native has a place
		m.enter(p.fn, p.bound, p.args)
	})
}

// deferrer returns the frame whose exit runs what f defers.
func (m *Machine) deferrer(f *Frame) *Frame {
	if f.Func.loopBody {
		return m.loops[f.regs[f.Func.constantsAt-1].N]
	}
	return f
}

func (m *Machine) closure(f *Frame, s *site) Value {
	o := m.object()
	o.cells = m.Temporary(len(s.args) + int(term.Truth(s.callee.loopBody)))
	for i, r := range s.args {
		o.cells[i] = f.regs[r]
	}
	if s.callee.loopBody {
		o.cells[len(s.args)] = Int(len(m.loops))
		m.loops = append(m.loops, m.deferrer(f))
	}
	return Value{Obj: o, N: int64(s.callee.id)}
}
