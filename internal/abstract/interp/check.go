package interp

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

// A goal is a condition in normal form: an order of integers is always X <= Y.
type goal struct {
	cond ir.Cond // NonNil, NonZero, LessEq or True
	x, y term
}

func newGoal(cond ir.Cond, x, y term) goal {
	switch cond {
	case ir.NonNeg:
		return goal{ir.LessEq, term{}, x}
	case ir.Less:
		return goal{ir.LessEq, x.Plus(1), y}
	}
	return goal{cond, x, y}
}

func (g goal) outcome(s *state.State) Outcome {
	var pass, fail bool
	switch g.cond {
	case ir.NonNil:
		n := s.Info(g.x).Nil
		pass, fail = n != nilness.Nil, n != nilness.NonNil
	case ir.LessEq:
		d := s.Diff(g.x, g.y)
		pass, fail = d.Lo <= 0, d.Hi > 0
	default:
		c, known := s.Known(g.x)
		pass, fail = !known || c != 0, !s.NonZero(g.x)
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

// assume adds that the goal holds. Having survived a check is no evidence of anything.
func (g goal) assume(s *state.State) bool {
	switch g.cond {
	case ir.NonNil:
		return s.AssumeNil(g.x, false, zone.Loose)
	case ir.LessEq:
		return s.Assume(g.x, g.y, zone.Loose)
	case ir.NonZero:
		return s.AssumeNonZero(g.x, zone.Loose)
	}
	return s.AssumeTruth(g.x, true, zone.Loose)
}

// breach adds that the goal does not hold.
func (g goal) breach(s *state.State) bool {
	switch g.cond {
	case ir.NonNil:
		return s.AssumeNil(g.x, true, zone.Loose)
	case ir.LessEq:
		return s.Assume(g.y.Plus(1), g.x, zone.Loose)
	case ir.NonZero:
		return s.Equate(g.x, term{}, zone.Loose)
	}
	return s.AssumeTruth(g.x, false, zone.Loose)
}

func (m *machine) check(s *state.State, in *ir.Instr) bool {
	x, y := m.val(s, in.Args[0]), term{}
	if len(in.Args) > 1 {
		y = m.val(s, in.Args[1])
	}
	if !m.checkable(in) {
		m.driver.check(s, in, m.maker.Unknown(s, ir.Shape{}), m.maker.Unknown(s, ir.Shape{}))
		return true
	}
	if def := m.fn.Regs[in.Args[len(in.Args)-1]].Def; def != nil && m.lazyCap(def) {
		y = m.capacity(s, x, def)
	}
	m.driver.check(s, in, x, y)
	g := newGoal(in.Cond, x, y)
	// A check that compiled code may make after a call says nothing to that call.
	if in.Mode == ir.CallDefer || g.outcome(s) == MayPass || m.searcher == nil && m.fn.Unordered[in] != nil {
		return true
	}
	if !g.assume(s) {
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
	return m.round != nil || s.Saturate()
}

// checkable reports whether the numbers of a check's operands are their values.
// Those of a type parameter's are: it stands for integers here.
func (m *machine) checkable(in *ir.Instr) bool {
	return in.Cond != ir.NonZero || m.fn.regs[in.Args[0]].shape.Class == ir.Int
}
