package exec

import (
	"reflect"

	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/concrete/term"
	"github.com/absvet/absvet/internal/ir"
)

// A Spot is an instruction.
type Spot struct {
	Func  *Func
	Index int32 // as ir.Instr.Index
}

// A Failure is a run-time check that did not hold.
type Failure struct {
	Kind ir.OpKind
	Cond ir.Cond
	X, Y Value // the operands; for an assertion, X is the interface value
	Want *Type // of an assertion
}

// A Panic is a panic of the interpreted program.
type Panic struct {
	Value   Value // an interface
	Text    string
	Failure *Failure // nil unless a check failed
	Misuse  bool     // a channel, lock or the like was in the wrong state
	Stack   []Spot   // the innermost first

	recovered bool
	exit      bool // it is runtime.Goexit
	exiting   bool // it interrupted a Goexit, which goes on if it is recovered
}

func (m *Machine) raise(p *Panic) {
	if p.Stack == nil && m.g.top != nil {
		p.Stack = make([]Spot, 0, m.g.depth)
		for f := m.g.top; f != nil; f = f.Caller {
			if f.at != nil {
				p.Stack = append(p.Stack, Spot{f.Func, f.at.index})
			}
		}
	}
	m.Spend(20 + len(p.Stack))
	m.raised = p
	panic(unwinding("panicked"))
}

// Panic panics with an interface value.
func (m *Machine) Panic(v Value) {
	p := &Panic{Value: v}
	if t, inner := m.Unbox(v); t == nil {
		m.RuntimeError("panic called with nil argument")
	} else if t.Kind == reflect.String {
		p.Text = inner.Text()
	}
	m.raise(p)
}

// PanicText panics with a string.
func (m *Machine) PanicText(text string) { m.Panic(m.Box(m.basics[reflect.String], m.String(text))) }

// RuntimeError panics with a runtime.Error.
func (m *Machine) RuntimeError(text string) { m.raise(m.runtimePanic("runtime error: " + text)) }

// Misuse panics because an object is in the wrong state.
func (m *Machine) Misuse(text string) {
	p := m.runtimePanic(text)
	p.Misuse = true
	m.raise(p)
}

// Fatal is Misuse where the real program cannot recover.
func (m *Machine) Fatal(text string) {
	m.abandon(End{Why: Panicked, Panic: m.catch(func() { m.Misuse(text) })})
}

// Goexit runs the deferred calls of the goroutine, and ends it.
func (m *Machine) Goexit() { m.raise(&Panic{exit: true}) }

// Dereference panics if v is nil, as using it would.
func (m *Machine) Dereference(v Value) {
	if v.Sym > 0 {
		m.Decide(term.Check, m.Not(m.isNil(v).Sym), 0)
	}
	if v.Nil() {
		m.fail(Failure{Kind: ir.KindDeref, Cond: ir.NonNil, X: v})
	}
}

// Require panics with text unless a bool is true. The search tries to make it false.
func (m *Machine) Require(cond Value, text string) {
	if m.Decide(term.Check, cond.Sym, 1); cond.N == 0 {
		m.PanicText(text)
	}
}

func (m *Machine) runtimePanic(text string) *Panic {
	if m.runtimeError == nil {
		str := m.basics[reflect.String]
		t := m.NewType("runtime", "errorString", m.Literal(Structure{Kind: reflect.Struct, Fields: []Field{{code.Member{Name: "s", Pkg: "runtime"}, str}}}))
		m.AddMethod(t, "Error", m.FuncOf(nil, str), func(c *Call) { c.Return(m.Field(c.Args[0], t, 0)) })
		m.AddMethod(t, "RuntimeError", m.FuncOf(nil), func(*Call) {})
		m.runtimeError = t
	}
	return &Panic{Value: m.Box(m.runtimeError, m.Record(m.String(text))), Text: text}
}

func (m *Machine) fail(f Failure) { m.failWith(f, m.describe(f, nil)) }

func (m *Machine) failWith(f Failure, text string) {
	p := m.runtimePanic(text)
	p.Failure = &f
	m.raise(p)
}

// catch returns the panic of the interpreted program that ends run, if any.
func (m *Machine) catch(run func()) (p *Panic) {
	g := m.g
	top, depth, stack := g.top, g.depth, g.stack
	defer func() {
		if p = m.raised; p != nil {
			_ = recover()
			m.raised, g.top, g.depth, g.stack, g.passing = nil, top, depth, stack, nil
		}
	}()
	run()
	return nil
}

// Try runs a function as if a deferred call recovered after it, and returns what that would get.
func (m *Machine) Try(run func()) *Panic {
	p := m.catch(run)
	if p != nil && p.exit {
		m.raise(p)
	}
	return p
}

// Finally runs a function and then another, as if that were deferred and did not recover.
func (m *Machine) Finally(run, after func()) {
	p := m.catch(run)
	if after(); p != nil {
		m.raise(p)
	}
}

// runGuarded runs a function that may defer calls.
func (m *Machine) runGuarded(f *Frame) {
	p := m.catch(func() { m.run(f, 0) })
	if p == nil {
		return
	}
	for len(f.deferred) > 0 {
		during := p
		if p.recovered {
			during = nil
		}
		if next := m.catch(func() { m.runDeferred(f, during) }); next != nil {
			next.exiting, p = next.exiting || p.exit || p.exiting, next
		} else if p.recovered && p.exiting {
			p = &Panic{exit: true}
		}
	}
	if !p.recovered {
		m.raise(p)
	}
	m.run(f, f.Func.recoverAt)
}

func (m *Machine) runDeferred(f *Frame, during *Panic) {
	d := f.deferred[len(f.deferred)-1]
	f.deferred, f.at = f.deferred[:len(f.deferred)-1], d.site
	if d.fn == nil {
		m.fail(Failure{Kind: ir.KindCall, Cond: ir.NonNil})
	}
	m.g.passing = during
	m.enter(d.fn, d.bound, d.args)
}

func (f *Frame) recover() Value {
	if p := f.handles; p != nil && !p.recovered && !p.exit {
		p.recovered = true
		return p.Value
	}
	return Value{}
}

// deferredRecover is the call in "defer recover()". It acts for the function that deferred it, unless a panic runs it.
func deferredRecover(c *Call) {
	if c.handles == nil {
		c.Top().recover()
	}
}
