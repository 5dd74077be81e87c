package concrete

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// execute runs one instruction and returns its results.
func (f *Frame) execute(in *ir.Instr) []Value {
	args := f.operands[:0]
	for _, r := range in.Args {
		args = append(args, f.Value(r))
	}
	f.operands = args
	switch in.Op {
	case ir.OpCall:
		return f.call(in)
	case ir.OpRunDefers:
		for len(f.deferred) > 0 {
			f.runDeferred(nil)
		}
	case ir.OpPanic:
		f.raise(args[0])
	case ir.OpCheck:
		holds := f.holds(in, args)
		if f.m.Checked != nil {
			f.m.Checked(f, in, holds)
		}
		if !holds && in.Mode != ir.CallDefer {
			f.fail()
		}
	case ir.OpUnknown:
		if in.Name != "println" {
			panic("unsupported builtin " + in.Name)
		}
		f.m.Print(args[0].(int64))
	case ir.OpUnbox:
		return f.unbox(args[0], f.types.resolve(in.Type))
	case ir.OpStore:
		store(args[0].(*Value), args[1])
	case ir.OpClear:
		f.clear(args[0], f.typeOf(in.Args[0]))
	case ir.OpLookup, ir.OpUpdate, ir.OpDelete, ir.OpRange, ir.OpNext:
		return f.collection(in, args)
	case ir.OpSend, ir.OpRecv, ir.OpClose, ir.OpSelect:
		return f.communicate(in, args)
	default:
		f.operands = append(args[:0], f.evaluate(in, args))
		return f.operands
	}
	return nil
}

// evaluate runs an instruction that has one result.
func (f *Frame) evaluate(in *ir.Instr, args []Value) Value {
	t := f.typeOf(in.Dst())
	switch in.Op {
	case ir.OpCopy:
		return args[0]
	case ir.OpUnary, ir.OpBinary, ir.OpMin, ir.OpMax:
		return f.arithmetic(in, args)
	case ir.OpConvert:
		return convert(args[0], f.shapeOf(in.Args[0]), f.shapeOf(in.Dst()))
	case ir.OpLen:
		return int64(Len(args[0]))
	case ir.OpCap:
		return int64(Cap(args[0]))
	case ir.OpAlloc:
		return new(f.types.zero(elem(t)))
	case ir.OpMakeSlice:
		return f.types.zeros(elem(t), index(args[1]))[:index(args[0])]
	case ir.OpMakeMap:
		return make(Map)
	case ir.OpMakeChan:
		return &Chan{size: index(args[0])}
	case ir.OpClosure:
		return &Closure{Func: in.Callee, prog: f.prog, free: slices.Clone(args), made: f}
	case ir.OpFieldAddr:
		return &elements(args[0])[in.FieldNum]
	case ir.OpIndexAddr:
		return &elements(args[0])[index(args[1])]
	case ir.OpField:
		return elements(args[0])[in.FieldNum]
	case ir.OpIndex:
		if s, ok := args[0].(string); ok {
			return int64(s[index(args[1])])
		}
		return clone(elements(args[0])[index(args[1])])
	case ir.OpLoad:
		return clone(*args[0].(*Value))
	case ir.OpSlice:
		return slice(args[0], index(args[1]), index(args[2]), args[3])
	case ir.OpToArray:
		if args[0] == nil {
			return nil
		}
		n := elem(t).Underlying().(*types.Array).Len()
		return new(Value(Aggregate(elements(args[0])[:n:n])))
	case ir.OpAppend:
		return f.append(elem(t), args[0], bytesOr(args[1]))
	case ir.OpCopyInto:
		return int64(copyElements(elements(args[0]), bytesOr(args[1])))
	case ir.OpBox:
		if from := f.typeOf(in.Args[0]); !types.IsInterface(from) {
			return &Boxed{from, args[0]}
		}
		return args[0]
	case ir.OpRecover:
		if p := f.handles; p != nil && !p.recovered {
			p.recovered = true
			return p.Value
		}
		return nil
	}
	panic("unsupported instruction " + in.Op.String())
}

func (f *Frame) holds(in *ir.Instr, args []Value) bool {
	// Compare mathematical values: an unsigned value whose top bit is set is beyond any signed one.
	huge := func(i int) bool { return !f.shapeOf(in.Args[i]).Signed && args[i].(int64) < 0 }
	less := func(i, j int) bool {
		if huge(i) != huge(j) {
			return huge(j)
		}
		return args[i].(int64) < args[j].(int64)
	}
	switch in.Cond {
	case ir.NonNil:
		return args[0] != nil
	case ir.NonZero:
		return args[0] != int64(0) && args[0] != 0.0
	case ir.NonNeg:
		return huge(0) || args[0].(int64) >= 0
	case ir.Less:
		return less(0, 1)
	case ir.LessEq:
		return !less(1, 0)
	}
	return args[0].(bool)
}

func (f *Frame) unbox(v Value, t types.Type) []Value {
	if boxed, ok := v.(*Boxed); ok {
		iface, isInterface := t.Underlying().(*types.Interface)
		if isInterface && types.Implements(boxed.Type, iface) {
			return []Value{boxed, true}
		}
		if types.Identical(boxed.Type, t) {
			return []Value{boxed.Value, true}
		}
	}
	return []Value{f.types.zero(t), false}
}

// elem returns the type that a pointer, slice, map or channel holds.
func elem(t types.Type) types.Type {
	return t.Underlying().(interface{ Elem() types.Type }).Elem()
}

// index returns a length or an index that has passed its checks.
func index(v Value) int {
	if v.(int64) < 0 {
		panic(ErrLimit) // an unsigned size
	}
	return int(v.(int64))
}
