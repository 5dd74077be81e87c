package ir

import (
	"fmt"
	"go/types"
	"io"
	"strings"
)

var opNames = [...]string{
	OpCopy: "copy", OpUnary: "unary", OpBinary: "binary", OpMin: "min", OpMax: "max", OpConvert: "convert",
	OpLen: "len", OpCap: "cap", OpAlloc: "alloc", OpMakeSlice: "makeslice", OpMakeMap: "makemap",
	OpMakeChan: "makechan", OpClosure: "closure", OpFieldAddr: "fieldaddr", OpIndexAddr: "indexaddr",
	OpField: "field", OpIndex: "index", OpLoad: "load", OpStore: "store", OpSlice: "slice", OpToArray: "toarray",
	OpAppend: "append", OpCopyInto: "copyinto", OpClear: "clear", OpLookup: "lookup", OpUpdate: "update",
	OpDelete: "delete", OpRange: "range", OpNext: "next", OpBox: "box", OpUnbox: "unbox", OpSend: "send",
	OpRecv: "recv", OpClose: "close", OpSelect: "select", OpCall: "call", OpRunDefers: "rundefers",
	OpRecover: "recover", OpUnknown: "unknown", OpCheck: "check", OpReturn: "return", OpPanic: "panic",
}

func (op Op) String() string { return opNames[op] }

var kindNames = [...]string{
	KindDeref: "deref", KindCall: "call", KindMapWrite: "mapwrite", KindIndex: "index", KindSlice: "slice",
	KindToArray: "toarray", KindDivide: "divide", KindMake: "make", KindShift: "shift", KindAssert: "assert",
	KindCloseNil: "close",
}

func (k OpKind) String() string { return kindNames[k] }

var (
	modeNames   = [...]string{CallNow: "call", CallGo: "go", CallDefer: "defer", CallDeferred: "deferred"}
	condFormats = [...]string{NonNil: "%s != nil", NonZero: "%s != 0", NonNeg: "%s >= 0", Less: "%s < %s", LessEq: "%s <= %s", True: "%s"}
)

// Print writes fn in the notation of docs/contributing/ir.md.
func Print(w io.Writer, fn *Func) error {
	var b strings.Builder
	fmt.Fprintf(&b, "func %s(%s)", fn.Name, fn.join(fn.Params, fn.declaration))
	if len(fn.Free) > 0 {
		fmt.Fprintf(&b, " free(%s)", fn.join(fn.Free, fn.declaration))
	}
	if fn.Fault != "" {
		fmt.Fprintf(&b, "  // fault: %s", fn.Fault)
	}
	b.WriteByte('\n')
	for _, block := range fn.Blocks {
		fmt.Fprintf(&b, "b%d", block.Index)
		if len(block.Params) > 0 {
			fmt.Fprintf(&b, "(%s)", fn.join(block.Params, fn.declaration))
		}
		fmt.Fprintf(&b, ":  // %s\n", block.Comment)
		for _, in := range block.Instrs {
			fmt.Fprintf(&b, "\t%s\n", fn.InstrString(in))
		}
		for _, edge := range block.Succs {
			fmt.Fprintf(&b, "\t%s\n", fn.edgeString(edge))
		}
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// RegString returns r as Print shows it.
func (fn *Func) RegString(r Reg) string {
	switch info := &fn.Regs[r]; {
	case r == NoReg:
		return "_"
	case info.Kind == RegGlobal:
		return "&" + info.Global.Name
	case info.Kind == RegFunc:
		return info.Func.Name
	case info.Kind != RegConst:
		return fmt.Sprintf("%s%%%d", info.Name, r)
	case info.Const != nil:
		return info.Const.String()
	case info.Shape.Class.Nilable():
		return "nil"
	}
	return "zero"
}

// InstrString returns in as Print shows it.
func (fn *Func) InstrString(in *Instr) string {
	if len(in.Dsts) == 0 {
		return fn.rightSide(in)
	}
	return fn.join(in.Dsts, fn.declaration) + " = " + fn.rightSide(in)
}

func (fn *Func) rightSide(in *Instr) string {
	args := fn.join(in.Args, fn.RegString)
	switch in.Op {
	case OpUnary:
		return in.Token.String() + args
	case OpBinary:
		return fmt.Sprintf("%s %s %s", fn.RegString(in.Args[0]), in.Token, fn.RegString(in.Args[1]))
	case OpFieldAddr, OpField:
		return fmt.Sprintf("%s %s.%s", in.Op, args, in.Field.Name())
	case OpClosure:
		return fmt.Sprintf("closure %s(%s)", in.Callee.Name, args)
	case OpUnknown:
		return fmt.Sprintf("unknown %s(%s)", in.Name, args)
	case OpCall:
		return modeNames[in.Mode] + " " + fn.callString(in)
	case OpCheck:
		operands := make([]any, len(in.Args))
		for i, r := range in.Args {
			operands[i] = fn.RegString(r)
		}
		when := ""
		if in.Mode == CallDefer {
			when = "later "
		}
		return fmt.Sprintf("check %s%s  // %s #%d", when, fmt.Sprintf(condFormats[in.Cond], operands...), fn.Ops[in.Operation].Kind, in.Operation)
	case OpSelect:
		if !in.Blocking {
			return strings.TrimSpace("select nonblocking " + args)
		}
	}
	return strings.TrimSpace(in.Op.String() + " " + args)
}

func (fn *Func) callString(in *Instr) string {
	if in.Callee != nil {
		return fmt.Sprintf("%s(%s)", in.Callee.Name, fn.join(in.Args, fn.RegString))
	}
	callee := fn.RegString(in.Args[0])
	if in.Method != nil {
		callee += "." + in.Method.Name()
	}
	return fmt.Sprintf("%s(%s)", callee, fn.join(in.Args[1:], fn.RegString))
}

func (fn *Func) edgeString(e Edge) string {
	s := fmt.Sprintf("goto b%d", e.To.Index)
	if len(e.Args) > 0 {
		s += "(" + fn.join(e.Args, fn.RegString) + ")"
	}
	switch {
	case e.Cond == NoReg:
		return s
	case e.Holds:
		return "assume " + fn.RegString(e.Cond) + "; " + s
	}
	return "assume !" + fn.RegString(e.Cond) + "; " + s
}

func (fn *Func) declaration(r Reg) string {
	if r == NoReg {
		return "_"
	}
	return fn.RegString(r) + " " + types.TypeString(fn.Regs[r].Type, (*types.Package).Name)
}

func (fn *Func) join(regs []Reg, show func(Reg) string) string {
	parts := make([]string, len(regs))
	for i, r := range regs {
		parts[i] = show(r)
	}
	return strings.Join(parts, ", ")
}
