package machine

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
)

// MaxTargets bounds the functions to which one dynamic call is followed.
const MaxTargets = 4

// A Target is a function that a call may run, with its inputs.
type Target struct {
	Fn   *ir.Func // nil for an interface method that has a contract
	Args []term
	Sum  *summary.Summary
}

// Resolve returns the functions that a call may run, and whether there are no others.
func (m *Machine) Resolve(s *state.State, in *ir.Instr) ([]Target, bool) {
	args := make([]term, len(in.Args))
	for i, r := range in.Args {
		args[i] = m.Value(s, r)
	}
	if in.Callee != nil {
		return []Target{{Fn: in.Callee, Args: args}}, true
	}
	// A type can embed any interface and override its methods, so the contract of one proves nothing.
	if sum := m.External(in.Method); sum != nil && (m.Tracer != nil || model.Lookup(in.Method) == nil) {
		return []Target{{Args: args, Sum: sum}}, true
	}
	funcs, complete := m.PointsTo.Callees(m.fn.Func, in)
	if fn := m.exactTarget(s, in, args[0]); fn != nil {
		funcs, complete = []*ir.Func{fn}, true
	}
	if len(funcs) > MaxTargets {
		return nil, false
	}
	targets := make([]Target, len(funcs))
	for i, fn := range funcs {
		targets[i] = Target{Fn: fn, Args: m.inputsOf(s, in, fn, args)}
	}
	return targets, complete && len(funcs) > 0
}

// exactTarget returns the function that the state knows a dynamic call to run, or nil.
func (m *Machine) exactTarget(s *state.State, in *ir.Instr, callee term) *ir.Func {
	switch dyn := s.Info(callee).Dyn; {
	case dyn == 0:
	case in.Method == nil && m.fn.Facts[in.Args[0]].Shape.Class == ir.Function:
		return m.Program.Funcs[dyn-1]
	case in.Method != nil && m.fn.Facts[in.Args[0]].Shape.Class == ir.Interface:
		return m.Program.KnownMethod(m.dynamic.typ(dyn), in.Method)
	}
	return nil
}

// inputsOf arranges the operands of a dynamic call as fn's inputs.
func (m *Machine) inputsOf(s *state.State, in *ir.Instr, fn *ir.Func, args []term) []term {
	inputs := make([]term, 0, len(args)+len(fn.Free))
	if in.Method != nil {
		// An interface value has a payload only if it holds a pointer.
		recv, ok := s.Lookup(state.Key{Op: state.OpPayload, A: args[0]})
		if !ok {
			recv = m.Maker.Unknown(s, ir.Shape{})
		}
		inputs = append(inputs, recv)
	}
	inputs = append(inputs, args[1:]...)
	for range fn.Free {
		inputs = append(inputs, m.Maker.Unknown(s, ir.Shape{}))
	}
	return inputs
}

// CallEffects forgets what a call to the targets may overwrite.
func (m *Machine) CallEffects(s *state.State, in *ir.Instr, targets []Target, complete bool) {
	var writes *effects.Set
	switch exact := complete && len(targets) == 1 && in.Callee == nil; {
	case exact && targets[0].Fn == nil:
		writes = &targets[0].Sum.Effects
	case exact:
		m.writes = effects.Set{Locs: m.writes.Locs[:0]}
		if m.writes.Union(m.Effects.Of(targets[0].Fn)); m.Tracer == nil {
			m.Effects.AddPuns(&m.writes)
		}
		writes = &m.writes
	default:
		writes = m.effectsOf(in)
	}
	if writes.Anything || writes.Spawns || slices.ContainsFunc(targets, func(t Target) bool { return m.Func(t.Fn) == nil }) {
		s.ForgetOpen(nil)
	}
	if m.Tracer != nil && !m.fn.passesAddress(in) {
		// Nearly every library writes through some pointer, but hardly to memory that it was not given.
		plausible := *writes
		plausible.Locs = slices.DeleteFunc(slices.Clone(writes.Locs), func(l effects.Loc) bool { return l.IsPlain() && l.Owner() == 0 })
		writes = &plausible
	}
	m.overwrite(s, writes, term{})
}

// passesAddress reports whether a call gets a pointer to something other than a struct.
func (f *Func) passesAddress(call *ir.Instr) bool {
	return slices.ContainsFunc(call.Args, func(r ir.Reg) bool {
		p, ok := ir.Core(f.Regs[r].Type).(*types.Pointer)
		if ok {
			_, isStruct := p.Elem().Underlying().(*types.Struct)
			ok = !isStruct
		}
		return ok
	})
}

// An Alternative is one way in which a call may have returned.
type Alternative struct {
	*state.State
	Results []term
}

// ReturnBy applies one case of a summary to s, and returns the results.
func (m *Machine) ReturnBy(s, c *state.State, t Target, im *state.Import) ([]term, bool) {
	im.Maker, im.Roots = m.Maker, nil
	if !m.Space.Apply(s, c, t.Args, im) {
		return nil, false
	}
	return im.Roots[len(t.Args):], true
}

// Proceed goes on after a call that returned results.
func (m *Machine) Proceed(s *state.State, in *ir.Instr, results []term, k Continuation) {
	for i, r := range in.Dsts {
		if m.set(s, r, results[i]); r != ir.NoReg && !m.typed(s, r) {
			return
		}
	}
	if m.Round != nil {
		s.Edges = s.Edges[:0]
	}
	m.Resume(s, k)
}

// ProceedEach goes on from each of some borrowed states.
func (m *Machine) ProceedEach(in *ir.Instr, alts []Alternative, k Continuation) {
	k.Forks *= max(len(alts), 1)
	for _, a := range alts {
		m.Proceed(a.State, in, a.Results, k)
	}
	m.Discard(alts)
}

func (m *Machine) Discard(alts []Alternative) {
	for _, a := range alts {
		m.Space.Return(a.State)
	}
}

// Results returns the function's inputs, followed by what a return instruction returns.
func (m *Machine) Results(s *state.State, in *ir.Instr) []term {
	roots := append(make([]term, 0, len(m.fn.Inputs)+len(in.Args)), s.Roots[:len(m.fn.Inputs)]...)
	for _, r := range in.Args {
		roots = append(roots, m.Written(s, r, Origin{Instr: in}))
	}
	return roots
}

// Keep returns a copy of s that outlives the analysis of the function, and makes sense in another.
func (m *Machine) Keep(s *state.State) *state.State {
	s = m.Space.Extract(s, s.Roots)
	s.Detach(false)
	return s
}

// VerdictOf sorts a value by what a test would make of it: nil or not, true or false, negative or not.
func VerdictOf(s *state.State, v term, class ir.Class) nilness.Value {
	switch r := s.Bounds(v); {
	case class.Nilable():
		return s.Info(v).Nil
	case class == ir.Bool && r.Hi == 0, class == ir.Int && r.Hi < 0:
		return nilness.Nil
	case class == ir.Bool && r.Lo == 1:
		return nilness.NonNil
	}
	return nilness.Top
}
