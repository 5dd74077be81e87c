package machine

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/ir"
)

// maxUnordered bounds the calls whose effects are compared with one read. Past it, they may write anything.
const maxUnordered = 16

// unordered reports whether the value that in reads depends on an order of
// evaluation that the language leaves open. A proof then knows nothing of it.
func (m *Machine) unordered(in *ir.Instr) bool {
	if m.Tracer != nil || in.Op != ir.OpLoad && in.Op != ir.OpLookup && in.Op != ir.OpLen {
		return false
	}
	calls := m.fn.Unordered[in]
	if len(calls) == 0 {
		return false
	}
	loc := effects.MapEntry
	if in.Op == ir.OpLoad {
		loc = m.Effects.Target(m.fn.Func, in.Args[0], m.fn.Facts[in.Dst()].Shape.Class)
	}
	return len(calls) > maxUnordered || slices.ContainsFunc(calls, func(call *ir.Instr) bool {
		writes := m.effectsOf(call)
		return writes.Clobbers(loc) || writes.Anything && !m.survives(loc, ir.NoReg)
	})
}
