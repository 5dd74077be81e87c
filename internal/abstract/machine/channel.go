package machine

import (
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
)

// A channel is open from its make until the code does anything that could close
// it, or let another goroutine do so. One that no close can reach is always open.

// Closed returns what may happen at a close, a send or a select, for the state of its channels.
func (m *Machine) Closed(s *state.State, in *ir.Instr) Outcome {
	for i := 0; i < len(in.Args); i += 2 {
		receives := in.Op == ir.OpSelect && in.Args[i+1] == ir.NoReg
		if !receives && s.Info(m.Value(s, in.Args[i])).Flags&state.Open == 0 && m.PointsTo.Closable(m.fn.Func, in.Args[i]) {
			return MayPass | MayFail
		}
	}
	return MayPass
}

// communicate forgets what other goroutines may do to channels while this one sends or receives.
func (m *Machine) communicate(s *state.State) {
	s.ForgetOpen(func(origin ir.Reg) bool { return !m.PointsTo.Shared(m.fn.Func, origin) })
}
