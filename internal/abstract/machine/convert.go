package machine

import (
	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
)

func (m *Machine) convert(s *state.State, in *ir.Instr, x term) term {
	to, from := m.fn.Facts[in.Dst()].Shape, m.fn.Facts[in.Args[0]].Shape
	switch {
	case to.Class == ir.Int && from.Class == ir.Int:
		if m.Tracer != nil && to.Bits == 64 && from.Bits == 64 && to.Signed {
			return x // as in staysInRange
		}
		return s.Convert(x, state.IntType(from), state.IntType(to))
	case to.Class == ir.Int && from.Class == ir.Float && m.Tracer != nil:
		return m.Tracer.Truncated(s, in, x)
	case to.Class == ir.Pointer && from.Class == ir.Pointer:
		v := m.Maker.Unknown(s, to)
		s.Info(v).Nil = s.Info(x).Nil
		return v
	case to.Class == ir.String && from.Class == ir.Int:
		return m.sized(s, in.Dst(), s.Number(interval.Interval{Lo: 1, Hi: 4}))
	case to.Class == ir.String && from.Class == ir.Slice:
		if ir.HoldsBytes(m.fn.Regs[in.Args[0]].Type) {
			return m.sized(s, in.Dst(), x)
		}
		v := m.Maker.Unknown(s, to)
		s.Assume(x, v, zone.Loose) // each rune takes a byte at least
		return v
	case to.Class == ir.Slice && from.Class == ir.String:
		n := x
		if !ir.HoldsBytes(m.fn.Regs[in.Dst()].Type) {
			r := s.Range(x)
			n = s.New(zone.Range{Interval: interval.Interval{Lo: min(max(r.Lo, 0), 1), Hi: r.Hi}}, state.Info{Nil: nilness.Top})
			s.Assume(n, x, zone.Loose)
		}
		v := m.sized(s, in.Dst(), n)
		s.Info(v).Nil = nilness.NonNil
		return v
	}
	return m.Maker.Unknown(s, to)
}
