package exec

import (
	"go/token"

	"github.com/absvet/absvet/internal/concrete/term"
	"github.com/absvet/absvet/internal/ir"
)

// A program is a compiled body. Its registers are the parameters, what it captured, its constants, and the rest.
type program struct {
	ops         []op
	constants   []Value
	constantsAt int32
	zero        int32 // a constant
	frameSize   int
	recoverAt   int32   // where control resumes after a recovered panic, or 0
	slots       []int32 // by ir.Reg; kept only for an Observer
	needs       []*unit
}

// An op is an instruction that is specialised for its types. In general it sets register d from a, b and c.
type op struct {
	code       opcode
	alu        term.Op
	shape      term.Shape
	d, a, b, c int32
	n          int32 // a number of cells, or the cost of a block
	site       *site
}

// A site holds what few instructions need, or need seldom.
type site struct {
	index    int32
	watch    int32
	place    term.Place
	kind     ir.OpKind
	cond     ir.Cond
	later    bool    // a check that fails only when the deferred call runs
	unsigned [2]bool // an operand of a check is 64 bits wide and has no sign
	*operands
}

// operands is the part of a site that branches and most checks do without. Those share none, which must not change.
type operands struct {
	args, dsts []int32
	callee     *Func
	name       string
	from, to   *Type
	types      []*Type
	guarded    *guarded
	token      token.Token
	seenType   int32 // callee is the method of this type
	form       form
}

var none = new(operands)

// with returns a site that has no place.
func with(o operands) *site { return &site{operands: &o} }

// A form says how a call finds its callee.
type form uint8

const (
	formStatic form = iota
	formValue       // register a is a function value
	formMethod      // register a is an interface value
)

type opcode uint8

const (
	opMove     opcode = iota
	opConstant        // a and b are its halves
	opAdd
	opSub
	opInteger // any other operator, as alu says
	opEqual
	opNotEqual
	opLess
	opNotLess
	opIsNil
	opNotNil
	opResize // an integer
	opLen
	opCap
	opOffset
	opElement
	opLoad       // from cell c past a
	opStore      // likewise
	opLoadLocal  // from register a, which may be lazy
	opStoreLocal // an aggregate, into n registers from d
	opByte
	opCheckNil
	opCheckSign
	opCheckLess
	opCheckLessEq
	opJump
	opBranch // on a, to b or else c; d numbers its edges

	// Machine.runQuick knows only the ops above.
	opNot
	opAlloc
	opLoadAll
	opStoreAll
	opPack // n registers from a, into an aggregate
	opLend // the same, for the next instruction alone
	opSlice
	opSubstring
	opBox
	opUnbox
	opCheck // any check, in full
	opCall
	opReturn
	opTolerate // the ops up to b, which end in opTolerated
	opTolerated

	// The rest are rare, or slow anyway.
	opBinary
	opNegate
	opMin
	opMax
	opConvert
	opRoundUp
	opMapLen
	opChanLen
	opChanCap
	opMakeSlice
	opMakeMap
	opMakeChan
	opFill // the variable at d, from the code.Table in the site's name
	opClosure
	opPart
	opAppend
	opCopy
	opClear
	opLookup
	opUpdate
	opDelete
	opNextEntry
	opNextRune
	opSelect
	opClose
	opGo
	opDefer
	opDeferred
	opRunDefers
	opRecover
	opPanic
	opBuiltin
	opInitImport
	opObserve
	opUnsupported
)

const lastQuick = opBranch
