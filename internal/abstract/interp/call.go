package interp

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
)

// maxTargets bounds the functions to which one dynamic call is followed.
const maxTargets = 4

// A target is a function that a call may run, with its inputs.
type target struct {
	fn   *ir.Func // nil for an interface method that has a contract
	args []term
	sum  *summary.Summary
}

// resolve returns the functions that a call may run, and whether there are no others.
func (m *machine) resolve(s *state.State, in *ir.Instr) ([]target, bool) {
	args := make([]term, len(in.Args))
	for i, r := range in.Args {
		args[i] = m.val(s, r)
	}
	if in.Callee != nil {
		return []target{{fn: in.Callee, args: args}}, true
	}
	// A type can embed any interface and override its methods, so the contract of one proves nothing.
	if sum := m.externalSummary(in.Method); sum != nil && (m.searcher != nil || model.Lookup(in.Method) == nil) {
		return []target{{args: args, sum: sum}}, true
	}
	funcs, complete := m.PointsTo.Callees(m.fn.Func, in)
	if fn := m.exactTarget(s, in, args[0]); fn != nil {
		funcs, complete = []*ir.Func{fn}, true
	}
	if len(funcs) > maxTargets {
		return nil, false
	}
	targets := make([]target, len(funcs))
	for i, fn := range funcs {
		targets[i] = target{fn: fn, args: m.inputsOf(s, in, fn, args)}
	}
	return targets, complete && len(funcs) > 0
}

// exactTarget returns the function that the state knows a dynamic call to run, or nil.
func (m *machine) exactTarget(s *state.State, in *ir.Instr, callee term) *ir.Func {
	switch dyn := s.Info(callee).Dyn; {
	case dyn == 0:
	case in.Method == nil && m.fn.regs[in.Args[0]].shape.Class == ir.Function:
		return m.Program.Funcs[dyn-1]
	case in.Method != nil && m.fn.regs[in.Args[0]].shape.Class == ir.Interface:
		return m.Program.Method(m.dynTypes[dyn-1], in.Method)
	}
	return nil
}

// inputsOf arranges the operands of a dynamic call as fn's inputs.
func (m *machine) inputsOf(s *state.State, in *ir.Instr, fn *ir.Func, args []term) []term {
	inputs := make([]term, 0, len(args)+len(fn.Free))
	if in.Method != nil {
		// An interface value has a payload only if it holds a pointer.
		recv, ok := s.Lookup(state.Key{Op: state.OpPayload, A: args[0]})
		if !ok {
			recv = m.maker.Unknown(s, ir.Shape{})
		}
		inputs = append(inputs, recv)
	}
	inputs = append(inputs, args[1:]...)
	for range fn.Free {
		inputs = append(inputs, m.maker.Unknown(s, ir.Shape{}))
	}
	return inputs
}

// callEffects forgets what a call to the targets may overwrite.
func (m *machine) callEffects(s *state.State, in *ir.Instr, targets []target, complete bool) {
	var writes *effects.Set
	switch exact := complete && len(targets) == 1 && in.Callee == nil; {
	case exact && targets[0].fn == nil:
		writes = &targets[0].sum.Effects
	case exact:
		m.writes = effects.Set{Locs: m.writes.Locs[:0]}
		if m.writes.Union(m.Effects.Of(targets[0].fn)); m.searcher == nil {
			m.Effects.AddPuns(&m.writes)
		}
		writes = &m.writes
	default:
		writes = m.effectsOf(in)
	}
	if m.searcher != nil && !m.fn.passesAddress(in) {
		// Nearly every library writes through some pointer, but hardly to memory that it was not given.
		plausible := *writes
		plausible.Locs = slices.DeleteFunc(slices.Clone(writes.Locs), func(l effects.Loc) bool { return l.IsPlain() && l.Owner() == 0 })
		writes = &plausible
	}
	m.overwrite(s, writes, term{})
}

// passesAddress reports whether a call gets a pointer to something other than a struct.
func (f *function) passesAddress(call *ir.Instr) bool {
	return slices.ContainsFunc(call.Args, func(r ir.Reg) bool {
		p, ok := ir.Core(f.Regs[r].Type).(*types.Pointer)
		if ok {
			_, isStruct := p.Elem().Underlying().(*types.Struct)
			ok = !isStruct
		}
		return ok
	})
}

// An alternative is one way in which a call may have returned.
type alternative struct {
	*state.State
	results []term
}

// returnBy applies one case of a summary to s, and returns the results.
func (m *machine) returnBy(s, c *state.State, t target, im *state.Import) ([]term, bool) {
	im.Maker, im.Roots = m.maker, nil
	if !m.space.Apply(s, c, t.args, im) {
		return nil, false
	}
	return im.Roots[len(t.args):], true
}

// proceed goes on after a call that returned results.
func (m *machine) proceed(s *state.State, in *ir.Instr, results []term, k continuation) {
	for i, r := range in.Dsts {
		if m.set(s, r, results[i]); r != ir.NoReg && !m.typed(s, r) {
			return
		}
	}
	if m.round != nil {
		s.Edges = s.Edges[:0]
	}
	m.resume(s, k)
}

// proceedEach goes on from each of some borrowed states.
func (m *machine) proceedEach(in *ir.Instr, alts []alternative, k continuation) {
	k.forks *= max(len(alts), 1)
	for _, a := range alts {
		m.proceed(a.State, in, a.results, k)
	}
	m.discard(alts)
}

func (m *machine) discard(alts []alternative) {
	for _, a := range alts {
		m.space.Return(a.State)
	}
}

// results returns the function's inputs, followed by what a return instruction returns.
func (m *machine) results(s *state.State, in *ir.Instr) []term {
	roots := append(make([]term, 0, len(m.fn.inputs)+len(in.Args)), s.Roots[:len(m.fn.inputs)]...)
	for _, r := range in.Args {
		roots = append(roots, m.written(s, r, Reason{Instr: in}))
	}
	return roots
}
