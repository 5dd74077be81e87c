package ir

import (
	"go/token"
	"go/types"
)

// An Op is the kind of an instruction. In the comments, d and ok are Dsts and
// the other names are Args, in order.
type Op uint8

const (
	OpCopy    Op = iota // d = x, of another type with the same representation
	OpUnary             // d = Token x, for - ! ^
	OpBinary            // d = x Token y: arithmetic, comparison, concatenation
	OpMin               // d = min(x, y)
	OpMax               // d = max(x, y)
	OpConvert           // d = T(x), among numbers, strings, byte and rune slices, unsafe.Pointer
	OpLen               // d = len(x), for a string, slice, map, channel or Opaque
	OpCap               // d = cap(x), for a slice, channel or Opaque; that of a string is its length

	OpAlloc     // d = the address of a new zeroed variable
	OpMakeSlice // d = make([]T, len, cap)
	OpMakeMap   // d = make(map[K]V)
	OpMakeChan  // d = make(chan T, size)
	OpClosure   // d = Callee with its Free bound to Args

	OpFieldAddr // d = &x.Field
	OpIndexAddr // d = &x[i], for a slice or a pointer to an array
	OpField     // d = x.Field, for a struct value
	OpIndex     // d = x[i], for an array value, a string or Opaque
	OpLoad      // d = *p
	OpStore     // *p = x
	OpSlice     // d = x[lo:hi:max]; lo and hi are always present, max may be NoReg
	OpToArray   // d = (*[N]T)(x); nil if x is nil

	OpAppend   // d = append(x, y...)
	OpCopyInto // d = copy(x, y)
	OpClear    // clear(x)
	OpLookup   // d, ok = m[k]; ok is NoReg in the one-result form
	OpUpdate   // m[k] = x
	OpDelete   // delete(m, k)
	OpRange    // d = an iterator over the map or string x
	OpNext     // ok, key, value = the next step of iter over x; Args are iter, x

	OpBox   // d = x, as an interface value; x may be Opaque, and then d may be nil
	OpUnbox // d, ok = x.(Type); the one-result form checks ok next

	OpSend   // ch <- x
	OpRecv   // d, ok = <-ch
	OpClose  // close(ch)
	OpSelect // index, ok, received... = select; Args are (ch, x) pairs, x NoReg to receive; Blocking

	OpCall      // Dsts = the call that Mode, Callee and Method describe
	OpRunDefers // runs every call still deferred
	OpRecover   // d = recover()
	OpUnknown   // Dsts = the builtin Name of Args: print, real, unsafe.Slice, ...

	OpCheck  // panics unless Cond holds of Args
	OpReturn // returns Args
	OpPanic  // panic(x)
)

// A CallMode says when a call runs.
type CallMode uint8

const (
	CallNow CallMode = iota
	CallGo           // in a new goroutine
	// CallDefer pushes the call on the function's stack of deferred calls. In the
	// body of a range-over-func loop, that is the stack of the function around the loop.
	CallDefer
	// CallDeferred pops and runs the latest deferred call, whose operands it repeats.
	// A return is preceded by these in place of OpRunDefers when it is certain
	// which calls are pending.
	CallDeferred
)

// An Instr is one instruction.
//
// An OpCall has one of three forms. With Callee set, Args are its Params and
// then its Free, if it is a closure made in this function. With Method set,
// Args[0] is an interface value or has a type parameter's type, and the
// arguments follow. With neither, Args[0] is a function value, and the
// arguments follow. A call that runs now has one register for each result.
type Instr struct {
	Op        Op
	Mode      CallMode // OpCall; an OpCheck with CallDefer fails only when the deferred call runs
	Cond      Cond     // OpCheck
	Blocking  bool     // OpSelect: there is no default case
	Overtakes bool     // OpCall: checks that follow it here may, in compiled code, come first
	Index     int32    // dense within the function
	// Operation indexes Func.Ops for an OpCheck. Several checks may share one operation.
	Operation int32
	Token     token.Token // OpUnary, OpBinary
	Pos       token.Pos   // go/ssa's position: the operator, bracket, parenthesis or selected name
	Dsts      []Reg
	Args      []Reg
	*Detail
}

// A Detail is what only some instructions have. Those that agree share one, which must not change.
type Detail struct {
	FieldNum int32       // OpFieldAddr, OpField: the field's index in its struct
	Field    *types.Var  // OpFieldAddr, OpField
	Type     types.Type  // OpUnbox
	Callee   *Func       // OpCall, OpClosure
	Instance *Instance   // OpCall, if Callee is generic
	Method   *types.Func // OpCall
	Name     string      // OpUnknown; for an OpAlloc that is no variable, "complit", "slicelit", "varargs" or "new"; for OpPanic, "runtime" if the source has no such call
}

// Dst returns the first result, or NoReg.
func (in *Instr) Dst() Reg {
	if len(in.Dsts) == 0 {
		return NoReg
	}
	return in.Dsts[0]
}

// A Cond is what an OpCheck requires. Integers are compared by their
// mathematical values, whatever their types.
type Cond uint8

const (
	NonNil  Cond = iota // x != nil
	NonZero             // x != 0
	NonNeg              // x >= 0
	Less                // x < y
	LessEq              // x <= y
	True                // x
)

// An Operation is a piece of source that can panic. It is proved when all its checks are.
type Operation struct {
	Kind OpKind
	Pos  token.Pos // as Instr.Pos; invalid only in synthetic code
	// Embedded counts the embedded fields that a selector passes implicitly
	// before it reaches the pointer or interface in question.
	Embedded uint8
}

// An OpKind says how an operation can fail.
type OpKind uint8

const (
	KindDeref    OpKind = iota // NonNil(pointer)
	KindCall                   // NonNil(function or interface)
	KindMapWrite               // NonNil(map)
	KindIndex                  // NonNeg(i), Less(i, len)
	KindSlice                  // NonNeg(lo), NonNeg(hi), LessEq(max, cap), LessEq(hi, max or cap or len), LessEq(lo, hi)
	KindToArray                // LessEq(N, len)
	KindDivide                 // NonZero(divisor)
	KindMake                   // NonNeg(len or size), NonNeg(cap), LessEq(len, cap)
	KindShift                  // NonNeg(count)
	KindAssert                 // True(ok), of the OpUnbox just before
	KindCloseNil               // NonNil(channel)
)
