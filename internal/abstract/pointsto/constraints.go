package pointsto

import (
	"go/types"

	"github.com/absvet/absvet/internal/ir"
)

// generate adds the constraints of f's body.
func (f *frame) generate() {
	f.visited = make([]bool, f.fn.Instrs)
	for _, b := range f.fn.Blocks {
		for _, in := range b.Instrs {
			f.visit(in)
		}
		for _, e := range b.Succs {
			for i, arg := range e.Args {
				f.assign(e.To.Params[i], f.get(arg), f.typ(arg))
			}
		}
	}
	// Queries only read, so every register needs its value now.
	for r := range f.regs {
		f.get(ir.Reg(r))
	}
	f.visited = nil
}

// visit adds the constraints of one instruction, once.
func (f *frame) visit(in *ir.Instr) {
	if f.visited[in.Index] {
		return
	}
	f.visited[in.Index] = true
	d, args := in.Dst(), in.Args
	switch in.Op {
	case ir.OpCopy:
		f.set(d, f.convert(f.get(args[0]), f.typ(args[0]), f.typ(d)))
	case ir.OpConvert:
		f.conversion(in)
	case ir.OpAlloc, ir.OpMakeSlice, ir.OpMakeChan, ir.OpMakeMap:
		f.set(d, f.allocate(in))
	case ir.OpClosure:
		f.closure(in)

	case ir.OpFieldAddr:
		f.set(d, f.field(f.base(args[0]), elem(f.typ(args[0])), in.FieldNum))
	case ir.OpIndexAddr, ir.OpSlice, ir.OpToArray:
		f.set(d, f.base(args[0]))
	case ir.OpField:
		f.read(d, f.field(f.get(args[0]), f.typ(args[0]), in.FieldNum))
	case ir.OpLoad, ir.OpIndex, ir.OpRecv:
		f.read(d, f.get(args[0]))
	case ir.OpStore, ir.OpSend:
		f.write(f.get(args[0]), args[1])
	case ir.OpSelect:
		f.selection(in)

	case ir.OpAppend:
		// The new array always goes with the old ones, so it needs none of their elements.
		n := f.fresh(d)
		f.flow(n, f.get(args[0]))
		f.flow(n, f.allocate(in))
		f.copyElements(value{node: n}, args[0], args[1])
	case ir.OpCopyInto:
		f.copyElements(f.get(args[0]), args[0], args[1])
	case ir.OpLookup:
		f.read(d, f.entry(args[0], mapElem))
	case ir.OpUpdate:
		f.write(f.entry(args[0], mapKey), args[1])
		f.write(f.entry(args[0], mapElem), args[2])
	case ir.OpNext:
		f.read(in.Dsts[1], f.entry(args[1], mapKey))
		f.read(in.Dsts[2], f.entry(args[1], mapElem))

	case ir.OpBox:
		f.set(d, f.box(in))
	case ir.OpUnbox:
		f.unbox(f.fresh(d), f.get(args[0]), in.Type)

	case ir.OpCall:
		f.call(in)
	case ir.OpReturn:
		for i, arg := range args {
			if f.tracked(arg) {
				f.flow(f.results[i].node, f.convert(f.get(arg), f.typ(arg), f.fn.Sig.Results().At(i).Type()))
			}
		}
	case ir.OpPanic:
		f.storeCell(f.world.thrown, f.get(args[0]))
	case ir.OpRecover:
		f.set(d, f.loadCell(f.world.thrown))
	case ir.OpUnknown:
		if in.Name != "print" && in.Name != "println" {
			f.reinterpret(in)
		}
	}
}

func (f *frame) read(d ir.Reg, p value) {
	if f.tracked(d) {
		f.set(d, f.load(p, f.typ(d)))
	}
}

func (f *frame) write(p value, x ir.Reg) { f.store(p, f.get(x), f.typ(x)) }

// allocate returns the address of the object that in makes.
func (f *frame) allocate(in *ir.Instr) value {
	t := f.typ(in.Dst())
	o := object{fn: f.fn, instr: in}
	if m, ok := t.Underlying().(*types.Map); ok {
		o.layout = f.types.table(m)
	} else if e := elem(t); e != nil {
		o.layout = f.types.layout(e)
	} else {
		return unknown()
	}
	return f.mem.add(o)
}

// base returns the value of p, a part of which is about to be addressed.
func (f *frame) base(p ir.Reg) value {
	// The layout of a type parameter has no parts.
	if ptr, ok := f.typ(p).Underlying().(*types.Pointer); ok && isTypeParam(ptr.Elem()) {
		f.flow(f.world.sink, f.get(p))
		return unknown()
	}
	return f.get(p)
}

// field returns the address of a field of the struct of type t at p.
func (a *analysis) field(p value, t types.Type, index int32) value {
	if p.isNil() || p == unknown() {
		return p
	}
	return a.shift(p, a.types.layout(t).fields[index])
}

// The parts of a map's layout.
const (
	mapKey = iota
	mapElem
)

// entry returns the address of the keys or the elements of m.
func (f *frame) entry(m ir.Reg, part int) value {
	if t, ok := f.typ(m).Underlying().(*types.Map); ok {
		return f.shift(f.get(m), f.types.table(t).fields[part])
	}
	return f.get(m)
}

// copyElements copies the elements of y to dst, which has the type of x.
func (f *frame) copyElements(dst value, x, y ir.Reg) {
	t := elem(f.typ(x))
	if t == nil {
		t = elem(f.typ(y))
	}
	if t != nil {
		f.store(dst, f.load(f.get(y), t), t)
	}
}

func (f *frame) selection(in *ir.Instr) {
	received := in.Dsts[2:]
	for i := 0; i < len(in.Args); i += 2 {
		if ch, x := f.get(in.Args[i]), in.Args[i+1]; x != ir.NoReg {
			f.write(ch, x)
		} else {
			f.read(received[0], ch)
			received = received[1:]
		}
	}
}

func (f *frame) closure(in *ir.Instr) {
	callee := f.frame(in.Callee)
	analysed := callee.enter()
	for i, arg := range in.Args {
		if analysed {
			callee.assign(callee.fn.Free[i], f.get(arg), f.typ(arg))
		} else {
			f.escape(f.get(arg), f.typ(arg))
		}
	}
	f.set(in.Dst(), callee.asValue())
}

func (f *frame) conversion(in *ir.Instr) {
	switch from, to := f.fn.Regs[in.Args[0]].Shape.Class, f.fn.Regs[in.Dst()].Shape.Class; {
	case from == ir.String && to == ir.Slice:
		f.set(in.Dst(), f.allocate(in))
	case to != ir.String:
		f.reinterpret(in)
	}
}

// reinterpret models an operation of package unsafe. Arithmetic may take its
// result anywhere in the objects of its operands.
func (f *frame) reinterpret(in *ir.Instr) {
	if f.closed != nil {
		f.cast(in)
		return
	}
	for _, arg := range in.Args {
		f.flow(f.world.untyped, f.get(arg))
	}
	for _, d := range in.Dsts {
		f.set(d, unknown())
	}
}
