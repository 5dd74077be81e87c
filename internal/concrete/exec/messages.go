package exec

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/concrete/term"
	"github.com/absvet/absvet/internal/ir"
)

// A guarded is the instruction behind a check, whose other operands the runtime's message speaks of.
type guarded struct {
	op    ir.Op
	args  []int32 // -1 for one that is absent, or not yet computed
	types []*Type
}

// guarded returns the instruction behind the current check, if its message needs that and it is in the same block.
func (c *compiler) guarded() *guarded {
	var in *code.Instr
	between := c.rest[:0]
	switch c.in.Kind {
	case ir.KindAssert:
		in = c.last
	case ir.KindSlice, ir.KindMake:
		if i := slices.IndexFunc(c.rest, func(in code.Instr) bool {
			return in.Op == ir.OpSlice || in.Op == ir.OpMakeSlice || in.Op == ir.OpMakeChan
		}); i >= 0 {
			in, between = &c.rest[i], c.rest[:i]
		}
	}
	if in == nil {
		return nil
	}
	g := &guarded{in.Op, c.registers(in.Args), c.typesOf(in.Args)}
	for i, r := range in.Args {
		if r == ir.NoReg || slices.ContainsFunc(between, func(in code.Instr) bool { return slices.Contains(in.Dsts, r) }) {
			g.args[i] = -1
		}
	}
	return g
}

// describe words a failure as the runtime does. The frame, if there is one, is at the check.
func (m *Machine) describe(f Failure, frame *Frame) string {
	at, g := new(site), new(guarded)
	if frame != nil {
		if at = frame.at; at.guarded != nil {
			g = at.guarded
		}
	}
	text := "invalid memory address or nil pointer dereference"
	switch f.Kind {
	case ir.KindMapWrite:
		return "assignment to entry in nil map"
	case ir.KindCloseNil:
		return "close of nil channel"
	case ir.KindAssert:
		return "interface conversion: " + m.describeAssertion(f, g)
	case ir.KindIndex:
		if text = "index out of range [" + (bound{f.X.N, at.unsigned[0]}).String() + "]"; f.Cond == ir.Less {
			text += fmt.Sprint(" with length ", f.Y.N)
		}
	case ir.KindSlice:
		if text = "slice bounds out of range"; g.op == ir.OpSlice {
			text += " " + g.describeBounds(frame.regs)
		}
	case ir.KindToArray:
		text = fmt.Sprintf("cannot convert slice with length %d to array or pointer to array with length %d", f.Y.N, f.X.N)
	case ir.KindDivide:
		text = "integer divide by zero"
	case ir.KindMake:
		if g.op == ir.OpMakeChan {
			return "makechan: size out of range"
		}
		if text = "makeslice: len out of range"; g.op == ir.OpMakeSlice && frame.regs[g.args[0]].N >= 0 {
			text = "makeslice: cap out of range"
		}
	case ir.KindShift:
		text = "negative shift amount"
	}
	return "runtime error: " + text
}

func (m *Machine) describeAssertion(f Failure, g *guarded) string {
	t, _ := m.Unbox(f.X)
	if f.Want == nil {
		return "the value has another type"
	}
	static := "interface"
	if g.op == ir.OpUnbox && f.Want.Kind != reflect.Interface {
		static = g.types[0].String()
	}
	switch {
	case t == nil:
		return fmt.Sprintf("%s is nil, not %s", static, f.Want)
	case f.Want.Kind == reflect.Interface:
		return fmt.Sprintf("%s is not %s: missing method %s", t, f.Want, m.missingMethod(t, f.Want))
	}
	text := fmt.Sprintf("%s is %s, not %s", static, t, f.Want)
	switch {
	case t.String() != f.Want.String():
		return text
	case t.Name != "" && t.Pkg == f.Want.Pkg:
		return text + " (types from different scopes)"
	}
	return text + " (types from different packages)"
}

// A bound is an index as the source gave it.
type bound struct {
	n        int64
	unsigned bool
}

func (b bound) String() string {
	if b.unsigned {
		return strconv.FormatUint(uint64(b.n), 10)
	}
	return strconv.FormatInt(b.n, 10)
}

func (b bound) negative() bool { return b.n < 0 && !b.unsigned }

func (b bound) beyond(limit bound) bool { return term.Shape{}.Less(limit.n, b.n) }

// describeBounds shows the bound of a slice expression that the runtime rejects first, which is the last that is wrong.
func (g *guarded) describeBounds(regs []Value) string {
	x, t := regs[g.args[0]], g.types[0]
	length, room, word := bound{n: int64(x.Len())}, bound{n: int64(x.Cap())}, "capacity"
	if array := arrayOf(t); array != nil {
		length.n = array.Len
	}
	if t.Kind != reflect.Slice {
		room, word = length, "length"
	}
	operand := func(i int) bound {
		if g.args[i] < 0 {
			return length
		}
		return bound{regs[g.args[i]].N, !g.types[i].Shape.Signed}
	}
	lo, hi, limit, full := operand(1), operand(2), operand(3), g.args[3] >= 0
	switch {
	case full && limit.negative():
		return fmt.Sprintf("[::%s]", limit)
	case full && limit.beyond(room):
		return fmt.Sprintf("[::%s] with %s %s", limit, word, room)
	case full && hi.negative():
		return fmt.Sprintf("[:%s:]", hi)
	case full && hi.beyond(limit):
		return fmt.Sprintf("[:%s:%s]", hi, limit)
	case full && lo.negative():
		return fmt.Sprintf("[%s::]", lo)
	case full:
		return fmt.Sprintf("[%s:%s:]", lo, hi)
	case hi.negative():
		return fmt.Sprintf("[:%s]", hi)
	case hi.beyond(room):
		return fmt.Sprintf("[:%s] with %s %s", hi, word, room)
	case lo.negative():
		return fmt.Sprintf("[%s:]", lo)
	}
	return fmt.Sprintf("[%s:%s]", lo, hi)
}
