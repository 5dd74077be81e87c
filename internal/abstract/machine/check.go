package machine

import (
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
)

// An Outcome is the set of things that may happen at a check. It is empty if the check is not reached.
type Outcome uint8

const (
	MayPass Outcome = 1 << iota
	MayFail
)

// A Goal is a condition in normal form: an order of integers is always X <= Y.
type Goal struct {
	Cond ir.Cond // NonNil, NonZero, LessEq or True
	X, Y term
}

func NewGoal(cond ir.Cond, x, y term) Goal {
	switch cond {
	case ir.NonNeg:
		return Goal{ir.LessEq, term{}, x}
	case ir.Less:
		return Goal{ir.LessEq, x.Plus(1), y}
	}
	return Goal{cond, x, y}
}

func (g Goal) Outcome(s *state.State) Outcome {
	var pass, fail bool
	switch g.Cond {
	case ir.NonNil:
		n := s.Info(g.X).Nil
		pass, fail = n != nilness.Nil, n != nilness.NonNil
	case ir.LessEq:
		d := s.Diff(g.X, g.Y)
		pass, fail = d.Lo <= 0, d.Hi > 0
	default:
		c, known := s.Known(g.X)
		pass, fail = !known || c != 0, !s.NonZero(g.X)
	}
	var o Outcome
	if pass {
		o |= MayPass
	}
	if fail {
		o |= MayFail
	}
	return o
}

// Assume adds that the goal holds. Having survived a check is no evidence of anything.
func (g Goal) Assume(s *state.State) bool {
	switch g.Cond {
	case ir.NonNil:
		return s.AssumeNil(g.X, false, zone.Loose)
	case ir.LessEq:
		return s.Assume(g.X, g.Y, zone.Loose)
	case ir.NonZero:
		return s.AssumeNonZero(g.X, zone.Loose)
	}
	return s.AssumeTruth(g.X, true, zone.Loose)
}

// Breach adds that the goal does not hold.
func (g Goal) Breach(s *state.State) bool {
	switch g.Cond {
	case ir.NonNil:
		return s.AssumeNil(g.X, true, zone.Loose)
	case ir.LessEq:
		return s.Assume(g.Y.Plus(1), g.X, zone.Loose)
	case ir.NonZero:
		return s.Equate(g.X, term{}, zone.Loose)
	}
	return s.AssumeTruth(g.X, false, zone.Loose)
}

func (m *Machine) check(s *state.State, in *ir.Instr) bool {
	x, y := m.Value(s, in.Args[0]), term{}
	if len(in.Args) > 1 {
		y = m.Value(s, in.Args[1])
	}
	if !m.checkable(in) {
		m.driver.Check(s, in, m.Maker.Unknown(s, ir.Shape{}), m.Maker.Unknown(s, ir.Shape{}))
		return true
	}
	if def := m.fn.Regs[in.Args[len(in.Args)-1]].Def; def != nil && m.lazyCap(def) {
		y = m.capacity(s, x, def)
	}
	m.driver.Check(s, in, x, y)
	g := NewGoal(in.Cond, x, y)
	// A check that compiled code may make after a call says nothing to that call.
	if in.Mode == ir.CallDefer || g.Outcome(s) == MayPass || m.Tracer == nil && m.fn.Unordered[in] != nil {
		return true
	}
	if !g.Assume(s) {
		return false
	}
	switch {
	case in.Cond == ir.NonNil:
		s.Info(x).Used = in.Operation + 1
		return true
	case in.Cond == ir.NonZero && x.Off == 0:
		s.Info(x).Used = in.Operation + 1
	case x.Var == 0 && y.Var != 0 && y.Off == 0:
		s.Info(y).Used = in.Operation + 1
	}
	return m.Round != nil || s.Saturate()
}

// checkable reports whether the numbers of a check's operands are their values.
// Those of a type parameter's are: it stands for integers here.
func (m *Machine) checkable(in *ir.Instr) bool {
	return in.Cond != ir.NonZero || m.fn.Facts[in.Args[0]].Shape.Class == ir.Int
}

// Subject returns the operand to blame if the goal fails.
func (g Goal) Subject() term {
	if g.Y.Var != 0 {
		return g.Y
	}
	return g.X
}
