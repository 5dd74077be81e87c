package concrete

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"

	"github.com/absvet/absvet/internal/ir"
)

// A Frame is one activation of a function.
type Frame struct {
	Func   *ir.Func
	Caller *Frame    // nil for the first of a goroutine
	At     *ir.Instr // the instruction that is running

	m        *Machine
	prog     *ir.Program
	regs     []Value
	operands []Value // reused by each instruction
	types    typeArgs
	depth    int
	owner    *Frame // whose exit runs what this frame defers
	deferred []*call
	handles  *Panic // what recover returns here
}

// A call is a callee with its arguments.
type call struct {
	fn    *Closure // nil fails
	args  []Value
	types []types.Type // of args, in the caller
}

// Value returns what r holds.
func (f *Frame) Value(r ir.Reg) Value {
	switch info := &f.Func.Regs[r]; info.Kind {
	case ir.RegConst:
		return f.types.constant(info.Type, info.Const)
	case ir.RegGlobal:
		return f.m.global(info.Global)
	case ir.RegFunc:
		return &Closure{Func: info.Func, prog: f.prog, made: f}
	}
	return f.regs[r]
}

func (f *Frame) values(regs []ir.Reg) []Value {
	values := make([]Value, len(regs))
	for i, r := range regs {
		values[i] = f.Value(r)
	}
	return values
}

func (f *Frame) assign(regs []ir.Reg, values []Value) {
	for i, r := range regs {
		if r != ir.NoReg {
			f.regs[r] = values[i]
		}
	}
}

func (f *Frame) typeOf(r ir.Reg) types.Type { return f.types.resolve(f.Func.Regs[r].Type) }

func (f *Frame) shapeOf(r ir.Reg) ir.Shape { return ir.ShapeOf(f.typeOf(r), f.prog.Sizes) }

// fail raises a run-time error at the current instruction.
func (f *Frame) fail() {
	f.raise(&Boxed{Type: types.Typ[types.String], Value: "runtime error"})
}

func (f *Frame) raise(v Value) {
	pos := f.At.Pos
	if f.Func.Synthetic {
		pos = token.NoPos
	}
	panic(&Panic{Value: v, Pos: pos})
}

// prepare evaluates the callee and the arguments of an OpCall.
func (f *Frame) prepare(in *ir.Instr) *call {
	c := &call{args: f.values(in.Args)}
	for _, r := range in.Args {
		c.types = append(c.types, f.typeOf(r))
	}
	switch {
	case in.Callee != nil:
		n := len(c.args) - len(in.Callee.Free)
		c.fn, c.args = &Closure{Func: in.Callee, prog: f.prog, free: c.args[n:], made: f}, c.args[:n]
	case in.Method != nil:
		if recv, ok := c.args[0].(*Boxed); ok {
			c.args[0], c.types[0] = recv.Value, recv.Type
		}
		c.fn = &Closure{Func: f.prog.Method(c.types[0], in.Method), prog: f.prog}
	default:
		c.fn, _ = c.args[0].(*Closure)
		c.args, c.types = c.args[1:], c.types[1:]
	}
	return c
}

// invoke runs c. If it is a deferred call during a panic, handles is that panic.
func (m *Machine) invoke(caller *Frame, handles *Panic, c *call) []Value {
	if c.fn == nil {
		caller.fail()
	}
	fn, prog := c.fn.Func, c.fn.prog
	if len(fn.Blocks) == 0 {
		if m.bodies[fn.Object] == nil {
			return caller.library(fn, c.args)
		}
		fn, prog = m.bodies[fn.Object], m.owners[fn.Object.Pkg()]
	}
	f := &Frame{Func: fn, Caller: caller, m: m, prog: prog, regs: make([]Value, len(fn.Regs)), handles: handles}
	f.owner = f
	if caller != nil {
		if f.depth = caller.depth + 1; f.depth > maxDepth {
			panic(ErrLimit)
		}
	}
	if fn.Parent != nil {
		f.types = c.fn.made.types
		if _, isLoop := fn.Syntax.(*ast.RangeStmt); isLoop {
			f.owner = c.fn.made.owner
		}
	} else if fn.Sig.TypeParams().Len()+fn.Sig.RecvTypeParams().Len() > 0 {
		f.types = make(typeArgs)
		maps.Copy(f.types, caller.types) // for an argument such as []T, which mentions them
		for i, r := range fn.Params {
			f.types.infer(fn.Regs[r].Type, c.types[i], caller.types)
		}
	}
	f.assign(fn.Params, c.args)
	f.assign(fn.Free, c.fn.free)
	if fn.Recover == nil {
		return f.run(fn.Blocks[0])
	}

	var results []Value
	p := catch(func() { results = f.run(fn.Blocks[0]) })
	if p == nil {
		return results
	}
	for len(f.deferred) > 0 {
		if next := catch(func() { f.runDeferred(p) }); next != nil {
			p = next
		}
	}
	if !p.recovered {
		panic(p)
	}
	return f.run(fn.Recover)
}

// catch returns the panic of the interpreted program that ends run, if any.
func catch(run func()) (p *Panic) {
	defer func() {
		if r := recover(); r != nil {
			var ok bool
			if p, ok = r.(*Panic); !ok {
				panic(r)
			}
		}
	}()
	run()
	return nil
}

func (f *Frame) runDeferred(during *Panic) {
	c := f.deferred[len(f.deferred)-1]
	f.deferred = f.deferred[:len(f.deferred)-1]
	f.m.invoke(f, during, c)
}

func (f *Frame) call(in *ir.Instr) []Value {
	c := f.prepare(in)
	switch in.Mode {
	case ir.CallGo:
		f.m.spawn(func() { f.m.invoke(nil, nil, c) })
	case ir.CallDefer:
		f.owner.deferred = append(f.owner.deferred, c)
	case ir.CallDeferred:
		// Running the repeated operands, and not the stack, is what puts them to the test.
		f.deferred = f.deferred[:len(f.deferred)-1]
		f.m.invoke(f, nil, c)
	default:
		return f.m.invoke(f, nil, c)
	}
	return nil
}

func (f *Frame) run(block *ir.Block) []Value {
	for {
		f.m.step()
		for _, in := range block.Instrs {
			f.m.step()
			f.At = in
			if f.m.Before != nil {
				f.m.Before(f, in)
			}
			if in.Op == ir.OpReturn {
				if len(f.deferred) > 0 {
					panic("a return leaves deferred calls behind in " + f.Func.Name)
				}
				return f.values(in.Args)
			}
			f.assign(in.Dsts, f.execute(in))
		}
		edge := block.Succs[0]
		if edge.Cond != ir.NoReg && f.Value(edge.Cond) != edge.Holds {
			edge = block.Succs[1]
		}
		f.assign(edge.To.Params, f.values(edge.Args))
		block = edge.To
	}
}
