package machine

import (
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

// AtEntry returns the view of a state that Entry has made. It knows the inputs.
func (m *Machine) AtEntry(s *state.State) View {
	for i, r := range m.fn.Inputs {
		m.Vals[r] = s.Roots[i]
	}
	return View{m, s}
}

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

// A LateTest is a comparison with a constant that an earlier operation has
// decided by not failing. The code expects the bad value, but too late.
type LateTest struct {
	Test      *ir.Instr
	Block     *ir.Block
	Operand   ir.Reg
	Operation int32
}
