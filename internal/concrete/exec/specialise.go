package exec

import (
	"go/token"
	"reflect"
	"slices"

	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/concrete/term"
	"github.com/absvet/absvet/internal/ir"
)

// instr emits the ops for the current instruction.
func (c *compiler) instr() {
	in := c.in
	o := op{d: c.scratch}
	var x, result *Type
	if len(in.Dsts) > 0 {
		o.d, result = c.fn.slots[in.Dsts[0]], c.typeOf(in.Dsts[0])
	}
	for i, operand := range []*int32{&o.a, &o.b, &o.c} {
		if i < len(in.Args) {
			*operand = c.fn.slots[in.Args[i]]
		}
	}
	if len(in.Args) > 0 {
		x = c.typeOf(in.Args[0])
	}
	if unknown := c.unknownType(x, result); unknown != nil {
		c.emit(op{code: opUnsupported, site: with(operands{name: "a type of " + unknown.Pkg})})
		return
	}
	if in.Op == ir.OpFieldAddr && c.folded(in.Dsts[0]) {
		return
	}
	switch in.Op {
	case ir.OpCopy, ir.OpUnary, ir.OpBinary, ir.OpMin, ir.OpMax, ir.OpConvert, ir.OpBox:
		c.arithmetic(&o, c.typeOf(in.Args[0]), result)
	case ir.OpFieldAddr, ir.OpIndexAddr, ir.OpField, ir.OpIndex, ir.OpLoad, ir.OpStore, ir.OpAlloc:
		c.access(&o, x, result)
	case ir.OpLen, ir.OpCap:
		c.measure(&o, x)
	case ir.OpSlice:
		c.slice(&o, x)
	case ir.OpCheck:
		c.check(&o, x)
	case ir.OpCall:
		c.call(&o, x)
	case ir.OpSend, ir.OpRecv, ir.OpSelect:
		c.communicate(&o)
	default:
		c.other(&o, x, result)
	}
	c.emit(o)
}

// unknownType returns a type whose declaration the instruction needs and lacks.
func (c *compiler) unknownType(x, result *Type) *Type {
	if c.in.Op == ir.OpCall || c.in.Op == ir.OpReturn || c.in.Op == ir.OpCheck {
		return nil
	}
	for _, t := range []*Type{x, result} {
		if t != nil && t.Kind == reflect.Pointer && (c.in.Op == ir.OpFieldAddr || c.in.Op == ir.OpIndexAddr || c.in.Op == ir.OpSlice) && t == x {
			t = t.Elem
		}
		if t != nil && t.Kind == reflect.Invalid {
			return t
		}
	}
	return nil
}

// constant returns a register that holds n at the current instruction.
func (c *compiler) constant(n int64) int32 {
	if n == 0 {
		return c.fn.zero
	}
	r := c.newRegister()
	c.emit(op{code: opConstant, d: r, a: int32(n >> 32), b: int32(n)})
	return r
}

var integerOps = map[token.Token]op{
	token.ADD: {code: opAdd}, token.SUB: {code: opSub}, token.EQL: {code: opEqual}, token.NEQ: {code: opNotEqual},
	token.LSS: {code: opLess}, token.GTR: {code: opLess}, token.GEQ: {code: opNotLess}, token.LEQ: {code: opNotLess},
	token.MUL: {code: opInteger, alu: term.Mul}, token.QUO: {code: opInteger, alu: term.Quo}, token.REM: {code: opInteger, alu: term.Rem},
	token.AND: {code: opInteger, alu: term.And}, token.OR: {code: opInteger, alu: term.Or}, token.XOR: {code: opInteger, alu: term.Xor},
	token.SHL: {code: opInteger, alu: term.Shl}, token.SHR: {code: opInteger, alu: term.Shr}, token.AND_NOT: {code: opInteger, alu: term.And},
}

func (c *compiler) arithmetic(o *op, x, result *Type) {
	general := func(code opcode) {
		o.code, o.site = code, c.site()
		o.site.from, o.site.to, o.site.token = x, result, token.Token(c.in.N)
	}
	o.shape = x.Shape
	switch tok := token.Token(c.in.N); {
	case c.in.Op == ir.OpMin:
		general(opMin)
	case c.in.Op == ir.OpMax:
		general(opMax)
	case c.in.Op == ir.OpBinary && (x.Integer() || x.Kind == reflect.Bool):
		if tok == token.GTR || tok == token.LEQ {
			o.a, o.b = o.b, o.a
		} else if tok == token.AND_NOT {
			c.emit(op{code: opInteger, alu: term.Xor, shape: o.shape, d: c.scratch, a: o.b, b: c.constant(o.shape.Wrap(-1))})
			o.b = c.scratch
		}
		o.code, o.alu = integerOps[tok].code, integerOps[tok].alu
	case c.in.Op == ir.OpBinary && x.Nilable() && c.body.Regs[c.in.Args[1]].Kind == ir.RegConst:
		if o.code = opIsNil; tok == token.NEQ {
			o.code = opNotNil
		}
	case c.in.Op == ir.OpBinary:
		general(opBinary)
	case c.in.Op == ir.OpUnary && tok == token.NOT:
		o.code = opNot
	case c.in.Op == ir.OpUnary && tok == token.XOR:
		o.code, o.alu, o.b = opInteger, term.Xor, c.constant(o.shape.Wrap(-1))
	case c.in.Op == ir.OpUnary && x.Integer():
		o.code, o.a, o.b = opSub, c.constant(0), o.a
	case c.in.Op == ir.OpUnary:
		general(opNegate)
	case result.Kind == reflect.Interface && x.Kind != reflect.Interface:
		general(opBox)
	case x.Integer() && result.Integer() && x.Shape != result.Shape:
		o.code, o.shape = opResize, result.Shape
	case x.Under == result.Under, x.Kind == reflect.Interface, x.Integer() && result.Integer():
		o.code = opMove
	case x.Kind == reflect.String && result.Kind == reflect.Slice && c.body.Regs[c.in.Args[0]].Kind != ir.RegConst:
		general(opConvert)
		c.emit(*o)
		o.code = opRoundUp
	default:
		general(opConvert)
	}
}

func (c *compiler) access(o *op, x, result *Type) {
	switch c.in.Op {
	case ir.OpAlloc:
		c.alloc(o, result.Elem)
	case ir.OpFieldAddr:
		o.code, o.n = opOffset, x.Elem.Offset(int(c.in.N))
	case ir.OpIndexAddr:
		o.code, o.n, o.site = opElement, result.Elem.Size(), c.bare()
		if x.Kind == reflect.Pointer {
			o.c = int32(x.Elem.Len)
		} else {
			o.c = -1
		}
	case ir.OpField:
		o.code, o.b, o.n, o.site = opPart, -1, x.Offset(int(c.in.N)), with(operands{to: result})
	case ir.OpIndex:
		if o.code, o.n, o.site = opPart, result.Size(), c.site(); x.Kind == reflect.String {
			o.code = opByte
		} else if x.Kind != reflect.Array { // a slice, or a pointer to an array, for a type parameter
			c.emit(op{code: opElement, d: c.scratch, a: o.a, b: o.b, c: -1, n: o.n, site: o.site})
			o.code, o.a, o.c = opLoadAll, c.scratch, 0
		}
		o.site.from, o.site.to = x, result
	case ir.OpLoad:
		c.load(o, result)
	case ir.OpStore:
		c.store(o, x.Elem)
	}
}

// arrayOf returns t if it is an array, the array that it points to, or nil.
func arrayOf(t *Type) *Type {
	if t.Kind == reflect.Pointer {
		t = t.Elem
	}
	if t.Kind != reflect.Array {
		return nil
	}
	return t
}

func (c *compiler) measure(o *op, x *Type) {
	length := c.in.Op == ir.OpLen
	switch {
	case arrayOf(x) != nil:
		o.code, o.a = opMove, c.constant(arrayOf(x).Len)
	case x.Kind == reflect.Map:
		o.code = opMapLen
	case x.Kind == reflect.Chan && length:
		o.code = opChanLen
	case x.Kind == reflect.Chan:
		o.code = opChanCap
	case length || x.Kind == reflect.String:
		o.code = opLen
	default:
		o.code = opCap
	}
}

func (c *compiler) slice(o *op, x *Type) {
	if o.code = opSubstring; x.Kind == reflect.String {
		return
	}
	o.code, o.site = opSlice, with(operands{args: []int32{-1}})
	if array := arrayOf(x); array != nil {
		x, o.site.args[0] = array, c.constant(array.Len)
	}
	if o.n = x.Elem.Size(); c.in.Args[3] != ir.NoReg {
		o.site.args[0] = c.fn.slots[c.in.Args[3]]
	}
}

func (c *compiler) check(o *op, x *Type) {
	s := c.watched(c.bare())
	s.kind, s.cond, s.later = c.in.Kind, ir.Cond(c.in.N), c.in.Mode == ir.CallDefer
	for i, t := range c.typesOf(c.in.Args) {
		s.unsigned[i] = t.Integer() && !t.Shape.Signed && t.Shape.Spare == 0
	}
	if len(c.in.Args) == 1 {
		o.b = o.a
	}
	if guarded := c.guarded(); guarded != nil || s.kind == ir.KindAssert || s.cond == ir.NonZero {
		s.operands = &operands{guarded: guarded, from: x}
	}
	if s.kind == ir.KindAssert && c.last != nil && c.last.Op == ir.OpUnbox {
		o.c, s.to = c.fn.slots[c.last.Args[0]], c.resolve(c.fn.scope, c.last.Type)
	}
	o.code, o.site, o.n = opCheck, s, s.watch
	switch {
	case c.observed(), s.unsigned != [2]bool{}:
	case s.cond == ir.NonNil:
		o.code = opCheckNil
	case s.cond == ir.NonNeg:
		o.code = opCheckSign
	case s.cond == ir.Less:
		o.code = opCheckLess
	case s.cond == ir.LessEq:
		o.code = opCheckLessEq
	}
}

func (c *compiler) call(o *op, x *Type) {
	in, s := c.in, c.watched(c.site())
	o.site, s.args, s.dsts = s, c.registers(in.Args), c.registers(in.Dsts)
	o.code = [...]opcode{ir.CallNow: opCall, ir.CallGo: opGo, ir.CallDefer: opDefer, ir.CallDeferred: opDeferred}[in.Mode]
	switch {
	case c.importInit() != "":
		o.code, s.name = opInitImport, c.importInit()
	case in.Callee.Func != 0:
		s.callee = c.mentioned(c.fn.scope, in.Callee)
	case in.Name == "":
		s.form, s.args = formValue, s.args[1:]
	case x.Kind == reflect.Interface || x.Kind == reflect.Invalid:
		s.form, s.name = formMethod, in.Name
	default:
		if s.callee = c.Method(x, in.Name); s.callee == nil {
			o.code, s.name = opUnsupported, "a method of "+x.String()
		}
	}
}

// importInit returns the package whose initialiser the current instruction calls, if any.
func (c *compiler) importInit() string {
	if callee := &c.fn.Unit.Funcs[c.in.Callee.Func]; !callee.Declared {
		return callee.Pkg
	}
	return ""
}

func (c *compiler) communicate(o *op) {
	s, args := c.watched(c.site()), c.in.Args
	o.code, o.site, o.n, s.dsts = opSelect, s, 1, c.registers(c.in.Dsts)
	switch c.in.Op {
	case ir.OpSend:
		s.dsts = []int32{c.scratch, c.scratch}
	case ir.OpRecv:
		args, s.dsts = []ir.Reg{args[0], ir.NoReg}, []int32{c.scratch, s.dsts[1], s.dsts[0]}
	default:
		o.n = c.in.N
	}
	s.args = c.registers(args)
	for i, r := range args {
		if r == ir.NoReg {
			s.args[i] = -1
		}
	}
}

var plainOps = map[ir.Op]opcode{
	ir.OpMakeSlice: opMakeSlice, ir.OpMakeMap: opMakeMap, ir.OpMakeChan: opMakeChan, ir.OpClosure: opClosure, ir.OpToArray: opConvert,
	ir.OpAppend: opAppend, ir.OpCopyInto: opCopy, ir.OpClear: opClear, ir.OpLookup: opLookup, ir.OpUpdate: opUpdate, ir.OpDelete: opDelete,
	ir.OpRange: opConstant, ir.OpNext: opNextEntry, ir.OpUnbox: opUnbox, ir.OpClose: opClose, ir.OpRunDefers: opRunDefers,
	ir.OpRecover: opRecover, ir.OpUnknown: opBuiltin, ir.OpReturn: opReturn, ir.OpPanic: opPanic,
}

func (c *compiler) other(o *op, x, result *Type) {
	in, s := c.in, c.site()
	if in.Op == ir.OpClose {
		c.watched(s)
	}
	o.code, o.site = plainOps[in.Op], s
	s.from, s.to, s.args, s.dsts = x, result, c.registers(in.Args), c.registers(in.Dsts)
	switch in.Op {
	case ir.OpClosure:
		s.callee = c.mentioned(c.fn.scope, in.Callee)
	case ir.OpRange: // an iterator is a position
		o.a, o.b = 0, 0
	case ir.OpNext:
		if c.typeOf(in.Args[1]).Kind == reflect.String {
			o.code = opNextRune
		}
	case ir.OpUnbox:
		s.to = c.resolve(c.fn.scope, in.Type)
	case ir.OpReturn:
		o.n = int32(3 + len(c.block.Instrs) + len(c.fn.constants)/8)
	case ir.OpUnknown:
		s.name, s.types = in.Name, c.typesOf(in.Args)
		if in.Name == "arraylen" {
			o.code, o.a = opMove, c.constant(c.convertedLength())
		}
	}
}

// convertedLength returns the length of the array that the next conversion yields, or 0.
func (c *compiler) convertedLength() int64 {
	if i := slices.IndexFunc(c.rest, func(in code.Instr) bool { return in.Op == ir.OpUnknown && in.Name == "toarray" }); i >= 0 {
		if array := arrayOf(c.typeOf(c.rest[i].Dsts[0])); array != nil && c.typeOf(c.rest[i].Args[0]).Kind == reflect.Slice {
			return array.Len
		}
	}
	return 0
}
