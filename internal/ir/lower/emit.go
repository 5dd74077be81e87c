package lower

import (
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// An emitter appends instructions and registers to one function.
type emitter struct {
	*lowerer
	fn     *ir.Func
	block  *ir.Block
	pos    token.Pos // of the instructions being emitted
	consts map[constKey]ir.Reg
}

// What most instructions and registers share.
var (
	plain    = new(ir.Detail)
	nameless = new(ir.Identity)
)

type constKey struct {
	typ   types.Type
	small constant.Value // a value that == compares by content
	text  string         // any other
}

func newEmitter(l *lowerer, fn *ir.Func, regs int) *emitter {
	fn.Regs, l.spare = append(slices.Grow(l.spare[:0], 1+regs), ir.RegInfo{Identity: nameless}), nil
	return &emitter{lowerer: l, fn: fn, consts: make(map[constKey]ir.Reg)}
}

func (e *emitter) typeOf(r ir.Reg) types.Type { return e.fn.Regs[r].Type }

func (e *emitter) classOf(r ir.Reg) ir.Class { return e.fn.Regs[r].Shape.Class }

func (e *emitter) newReg(info ir.RegInfo) ir.Reg {
	info.Shape = ir.ShapeOf(info.Type, e.prog.Sizes)
	if info.Identity == nil {
		info.Identity = nameless
	}
	e.fn.Regs = append(e.fn.Regs, info)
	return ir.Reg(len(e.fn.Regs) - 1)
}

// constant returns the register that holds v, or the zero value of t if v is nil.
func (e *emitter) constant(t types.Type, v constant.Value) ir.Reg {
	key := constKey{typ: types.Default(t)}
	switch {
	case v == nil:
	case v.Kind() == constant.Bool, v.Kind() == constant.Int && constant.BitLen(v) < 64:
		key.small = v
	case v.Kind() == constant.String:
		key.small, key.text = constant.MakeUnknown(), constant.StringVal(v)
	default:
		key.text = v.ExactString()
	}
	r, ok := e.consts[key]
	if !ok {
		r = e.newReg(ir.RegInfo{Kind: ir.RegConst, Type: key.typ})
		if v != nil && e.classOf(r) == ir.Int {
			v = constant.ToInt(v)
		}
		if key.small == v { // only those are ever the same
			e.fn.Regs[r].Identity = e.identities.of(ir.Identity{Const: v})
		} else {
			e.fn.Regs[r].Identity = &ir.Identity{Const: v}
		}
		e.consts[key] = r
	}
	return r
}

func (e *emitter) intConst(n int64) ir.Reg {
	return e.constant(types.Typ[types.Int], constant.MakeInt64(n))
}

func (e *emitter) emit(op ir.Op, args ...ir.Reg) *ir.Instr {
	in := &e.instrs.take(1)[0]
	in.Op, in.Pos, in.Detail = op, e.pos, plain
	if len(args) > 0 {
		in.Args = e.regs.take(len(args))
		copy(in.Args, args)
	}
	e.block.Instrs = append(e.block.Instrs, in)
	return in
}

// define gives in results of the given types and returns the first.
// A nil or invalid type stands for a result that is not wanted.
func (e *emitter) define(in *ir.Instr, results ...types.Type) ir.Reg {
	if len(results) > 0 {
		in.Dsts = e.regs.take(len(results))
	}
	for i, t := range results {
		if t != nil && t != types.Typ[types.Invalid] {
			in.Dsts[i] = e.newReg(ir.RegInfo{Kind: ir.RegInstr, Type: types.Default(t), Def: in, Block: e.block})
		}
	}
	return in.Dst()
}

// defineAll is define for a type that may be a tuple.
func (e *emitter) defineAll(in *ir.Instr, t types.Type) ir.Reg {
	tuple, ok := t.(*types.Tuple)
	if !ok {
		return e.define(in, t)
	}
	results := make([]types.Type, 0, 4)
	for v := range tuple.Variables() {
		results = append(results, v.Type())
	}
	return e.define(in, results...)
}

// value emits an instruction with one result.
func (e *emitter) value(op ir.Op, t types.Type, args ...ir.Reg) ir.Reg {
	return e.define(e.emit(op, args...), t)
}

// unknown emits an operation that analyses need not understand.
func (e *emitter) unknown(name string, t types.Type, args ...ir.Reg) ir.Reg {
	in := e.emit(ir.OpUnknown, args...)
	in.Detail = e.details.of(ir.Detail{Name: name})
	return e.defineAll(in, t)
}

// finish numbers the instructions in the order of their blocks, and gives back the room that was not needed.
func (e *emitter) finish() {
	e.spare, e.fn.Regs = e.fn.Regs, slices.Clone(e.fn.Regs)
	for _, b := range e.fn.Blocks {
		for _, in := range b.Instrs {
			in.Index = int32(e.fn.Instrs)
			e.fn.Instrs++
		}
	}
}
