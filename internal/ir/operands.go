package ir

import (
	"errors"
	"fmt"
)

// A classSet has one bit for each Class that an operand may have, and one for NoReg.
type classSet uint16

const (
	absent    classSet = 1 << 15
	anything           = absent - 1
	boolean   classSet = 1 << Bool
	pointer   classSet = 1 << Pointer
	mapping   classSet = 1 << Map
	channel   classSet = 1 << Chan
	iface     classSet = 1 << Interface
	integer   classSet = 1<<Int | 1<<Opaque
	sequence  classSet = 1<<Slice | 1<<String | 1<<Opaque
	nilable            = pointer | mapping | channel | iface | 1<<Slice | 1<<Function
	iteration          = mapping | 1<<String
)

// A form lists the operands and results of an instruction.
type form struct{ args, dsts []classSet }

// forms has the instructions with a fixed number of operands.
var forms = map[Op]form{
	OpCopy:      {[]classSet{anything}, []classSet{anything}},
	OpUnary:     {[]classSet{anything}, []classSet{anything}},
	OpBinary:    {[]classSet{anything, anything}, []classSet{anything}},
	OpMin:       {[]classSet{anything, anything}, []classSet{anything}},
	OpMax:       {[]classSet{anything, anything}, []classSet{anything}},
	OpConvert:   {[]classSet{anything}, []classSet{anything}},
	OpLen:       {[]classSet{sequence | mapping | channel}, []classSet{integer}},
	OpCap:       {[]classSet{sequence | channel}, []classSet{integer}},
	OpAlloc:     {nil, []classSet{pointer}},
	OpMakeSlice: {[]classSet{integer, integer}, []classSet{1 << Slice}},
	OpMakeMap:   {nil, []classSet{mapping}},
	OpMakeChan:  {[]classSet{integer}, []classSet{channel}},
	OpFieldAddr: {[]classSet{pointer}, []classSet{pointer}},
	OpIndexAddr: {[]classSet{pointer | 1<<Slice, integer}, []classSet{pointer}},
	OpField:     {[]classSet{1 << Struct}, []classSet{anything}},
	OpIndex:     {[]classSet{1<<Array | 1<<String | 1<<Opaque, integer}, []classSet{anything}},
	OpLoad:      {[]classSet{pointer}, []classSet{anything}},
	OpStore:     {[]classSet{pointer, anything}, nil},
	OpSlice:     {[]classSet{sequence | pointer, integer, integer, integer | absent}, []classSet{sequence}},
	OpToArray:   {[]classSet{1 << Slice}, []classSet{pointer}},
	OpAppend:    {[]classSet{sequence, sequence}, []classSet{sequence}},
	OpCopyInto:  {[]classSet{sequence, sequence}, []classSet{integer}},
	OpClear:     {[]classSet{sequence | mapping}, nil},
	OpLookup:    {[]classSet{mapping, anything}, []classSet{anything, boolean | absent}},
	OpUpdate:    {[]classSet{mapping, anything, anything}, nil},
	OpDelete:    {[]classSet{mapping | 1<<Opaque, anything}, nil},
	OpRange:     {[]classSet{iteration}, []classSet{1 << Opaque}},
	OpNext:      {[]classSet{1 << Opaque, iteration}, []classSet{boolean, anything | absent, anything | absent}},
	OpBox:       {[]classSet{anything &^ iface}, []classSet{iface}},
	OpUnbox:     {[]classSet{iface}, []classSet{anything, boolean}},
	OpSend:      {[]classSet{channel, anything}, nil},
	OpRecv:      {[]classSet{channel}, []classSet{anything, boolean | absent}},
	OpClose:     {[]classSet{channel | 1<<Opaque}, nil},
	OpRunDefers: {},
	OpRecover:   {nil, []classSet{iface}},
	OpPanic:     {[]classSet{iface}, nil},
}

var condOperands = [...][]classSet{
	NonNil: {nilable | 1<<Opaque}, NonZero: {integer}, NonNeg: {integer},
	Less: {integer, integer}, LessEq: {integer, integer}, True: {boolean},
}

func verifyOperands(fn *Func, in *Instr) error {
	if f, ok := forms[in.Op]; ok {
		if (in.Op == OpField || in.Op == OpFieldAddr) && in.Field == nil || in.Op == OpUnbox && in.Type == nil {
			return errors.New("no field or type")
		}
		return errors.Join(verifyClasses(fn, in.Args, f.args), verifyClasses(fn, in.Dsts, f.dsts))
	}
	want, got := len(in.Args), len(in.Args)
	switch in.Op {
	case OpCheck:
		if in.Operation < 0 || int(in.Operation) >= len(fn.Ops) {
			return errors.New("no such operation")
		}
		if !fn.Synthetic && !fn.Ops[in.Operation].Pos.IsValid() {
			return errors.New("the operation has no position")
		}
		return verifyClasses(fn, in.Args, condOperands[in.Cond])
	case OpReturn:
		want = fn.Sig.Results().Len()
	case OpSelect:
		want = got &^ 1
	case OpClosure:
		if in.Callee == nil {
			return errors.New("no function")
		}
		if len(in.Callee.Blocks) > 0 {
			want = len(in.Callee.Free)
		}
	case OpCall:
		switch {
		case in.Mode != CallNow && len(in.Dsts) > 0:
			return errors.New("results of a call that does not run now")
		case in.Callee == nil:
			want = max(got, 1)
		case in.Mode == CallNow && len(in.Dsts) != in.Callee.Sig.Results().Len():
			return fmt.Errorf("%d results, want %d", len(in.Dsts), in.Callee.Sig.Results().Len())
		case len(in.Callee.Blocks) > 0:
			want = len(in.Callee.Params) + len(in.Callee.Free)
		}
	}
	if got != want {
		return fmt.Errorf("%d operands, want %d", got, want)
	}
	return nil
}

func verifyClasses(fn *Func, regs []Reg, want []classSet) error {
	if len(regs) != len(want) {
		return fmt.Errorf("%d registers, want %d", len(regs), len(want))
	}
	for i, r := range regs {
		class := absent
		if r != NoReg {
			class = 1 << fn.Regs[r].Shape.Class
		}
		if class&want[i] == 0 {
			return fmt.Errorf("%s has the wrong class", fn.declaration(r))
		}
	}
	return nil
}
