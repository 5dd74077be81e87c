package machine

import (
	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
)

// A Visitor sees the state just before an instruction, once for each partition or path.
type Visitor func(v View, in *ir.Instr)

// A View reads a state, during one call of a Visitor. It knows the registers
// that are live at the start of the block, and those defined in it so far.
type View struct {
	m *Machine
	s *state.State
}

// Block returns the block that is running.
func (v View) Block() *ir.Block { return v.m.Block }

// Range returns the bounds of an integer or a bool, or of the length of a
// string or a slice. On a single path, their tags are the evidence for them.
func (v View) Range(r ir.Reg) zone.Range { return v.s.Range(v.m.Value(v.s, r)) }

// Diff returns the bounds of x - y.
func (v View) Diff(x, y ir.Reg) zone.Range { return v.s.Diff(v.m.Value(v.s, x), v.m.Value(v.s, y)) }

// NonZero reports whether the integer r is never 0.
func (v View) NonZero(r ir.Reg) bool { return v.s.NonZero(v.m.Value(v.s, r)) }

// Nilness says whether r is nil and, on a single path, why it is.
func (v View) Nilness(r ir.Reg) (nilness.Value, state.Tag) {
	info := v.s.Info(v.m.Value(v.s, r))
	return info.Nil, info.NilTag
}

// Cell returns the bounds of what the address r points to, if it is an integer that the state knows.
func (v View) Cell(r ir.Reg) interval.Interval {
	place := v.s.At(v.m.Value(v.s, r), v.m.Effects.Target(v.m.fn.Func, r, ir.Int))
	if t, ok := v.s.Peek(place, ir.Shape{Class: ir.Int}, v.m.Maker); ok {
		return v.s.Bounds(t)
	}
	return interval.Top()
}

// A LateTest is a comparison with a constant that an earlier operation has
// decided by not failing. The code expects the bad value, but too late.
type LateTest struct {
	Test      *ir.Instr
	Block     *ir.Block
	Operand   ir.Reg
	Operation int32
}
