package pointsto

import (
	"go/types"

	"github.com/absvet/absvet/internal/ir"
)

// A frame holds the values of one function, for all its calls together.
type frame struct {
	*analysis
	fn      *ir.Func
	regs    []value
	results []value
	visited []bool // by instruction
	address value  // of the function as an object; nil until needed

	native    native  // its model in a whole program, if any
	callbacks []*site // the calls that the model makes

	reached bool // its constraints are generated, or queued
	called  bool // by a call in the IR
	opened  bool // it takes any arguments, and its results escape
	escapes bool
}

// frame returns the frame of fn.
func (a *analysis) frame(fn *ir.Func) *frame {
	if fn.Index >= len(a.frames) {
		a.frames = append(a.frames, make([]*frame, fn.Index+1-len(a.frames))...)
	}
	if a.frames[fn.Index] == nil {
		a.frames[fn.Index] = &frame{analysis: a, fn: fn}
		if a.closed != nil {
			a.frames[fn.Index].native = nativeOf(fn)
		}
	}
	return a.frames[fn.Index]
}

// enter prepares f to be called, and reports whether its body is analysed.
func (f *frame) enter() bool {
	if f.regs != nil {
		return true
	}
	if len(f.fn.Blocks) == 0 || f.skip != nil && f.skip(f.fn) {
		return false
	}
	f.regs = make([]value, len(f.fn.Regs))
	results := f.fn.Sig.Results()
	f.results = make([]value, results.Len())
	for i := range f.results {
		if t := results.At(i).Type(); isTypeParam(t) {
			f.results[i] = unknown()
		} else if len(f.types.layout(t).pointers) > 0 {
			f.results[i] = f.newValue()
		}
	}
	return true
}

// reach has the constraints of f generated.
func (f *frame) reach() {
	if !f.reached && f.enter() {
		f.reached = true
		f.queue = append(f.queue, f)
	}
}

func (f *frame) typ(r ir.Reg) types.Type { return f.fn.Regs[r].Type }

// tracked reports whether r can hold a reference.
func (f *frame) tracked(r ir.Reg) bool {
	info := &f.fn.Regs[r]
	switch class := info.Shape.Class; {
	case class.Nilable():
		return true
	case r == ir.NoReg:
		return false
	case class == ir.Struct || class == ir.Array:
		return len(f.types.layout(info.Type).pointers) > 0
	default:
		return class == ir.Opaque && isTypeParam(info.Type)
	}
}

// get returns the value of r.
func (f *frame) get(r ir.Reg) value {
	if !f.regs[r].isNil() || !f.tracked(r) {
		return f.regs[r]
	}
	switch info := &f.fn.Regs[r]; {
	case isTypeParam(info.Type):
		f.regs[r] = unknown()
	case info.Kind == ir.RegInstr:
		f.visit(info.Def)
	case info.Kind == ir.RegGlobal:
		f.regs[r] = f.global(info.Global)
	case info.Kind == ir.RegFunc:
		f.regs[r] = f.frame(info.Func).asValue()
	case info.Kind != ir.RegConst:
		f.regs[r] = f.newValue()
	}
	return f.regs[r]
}

// set gives r, the result of an instruction, its value.
func (f *frame) set(r ir.Reg, v value) {
	if !f.tracked(r) {
		return
	}
	if isTypeParam(f.typ(r)) {
		f.flow(f.world.sink, v)
		v = unknown()
	}
	f.regs[r] = v
}

// fresh gives r a node of its own, and returns it.
func (f *frame) fresh(r ir.Reg) node {
	if !f.tracked(r) {
		return 0
	}
	v := f.newValue()
	f.set(r, v)
	return v.node
}

// assign adds v, of type t, to the parameter r.
func (f *frame) assign(r ir.Reg, v value, t types.Type) {
	if !v.isNil() || f.tracked(r) {
		f.flow(f.get(r).node, f.convert(v, t, f.typ(r)))
	}
}

// asValue returns the function as a function value.
func (f *frame) asValue() value {
	if f.address.isNil() {
		f.address = f.mem.add(object{fn: f.fn})
	}
	return f.address
}

// global returns the address of g.
func (a *analysis) global(g *ir.Global) value {
	v, ok := a.globals[g]
	if !ok {
		v = a.mem.add(object{global: g, layout: a.types.layout(g.Type)})
		a.globals[g] = v
		a.concurrent = append(a.concurrent, v)
		if a.world.names(g) {
			a.flow(a.world.sink, v)
		}
	}
	return v
}
