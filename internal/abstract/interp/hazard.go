package interp

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

// The hazards of a function are derived while it is proved for any caller.
// Wherever it may panic, the state in which it does is cut down to what it says
// of the inputs. So the hazards cover all the inputs on which it can.

// Past either bound, a function may panic on any input.
const (
	maxHazards      = 8  // in a summary
	maxHazardsFound = 48 // over all passes through the function
)

// A hazardSet says how the collection of hazards stands. They are kept by block.
type hazardSet struct {
	count    int
	anyInput bool
}

var causeOfKind = [...]summary.Cause{
	ir.KindDeref: summary.NilInput, ir.KindCall: summary.NilInput, ir.KindMapWrite: summary.NilInput,
	ir.KindIndex: summary.BadRange, ir.KindSlice: summary.BadRange, ir.KindToArray: summary.BadRange,
	ir.KindDivide: summary.ZeroInput, ir.KindMake: summary.BadSize, ir.KindShift: summary.BadSize,
	ir.KindAssert: summary.Obscure, ir.KindCloseNil: summary.NilInput,
}

// collecting reports whether another hazard can make a difference.
func (pr *prover) collecting() bool { return pr.found != nil && !pr.found.anyInput && !pr.coarse }

// addBreach adds the inputs on which g may not hold in s.
func (pr *prover) addBreach(s *state.State, g goal, cause summary.Cause) {
	if !pr.collecting() || g.outcome(s)&MayFail == 0 {
		return
	}
	s = pr.space.Borrow(s)
	defer pr.space.Return(s)
	if g.breach(s) && s.Saturate() {
		pr.addHazard(s, cause, g.subject())
	}
}

// subject returns the operand to blame if the goal fails.
func (g goal) subject() term {
	if g.y.Var != 0 {
		return g.y
	}
	return g.x
}

// addHazard adds the inputs that lead to s. The cause is about the value subject.
func (pr *prover) addHazard(s *state.State, cause summary.Cause, subject term) {
	if !pr.collecting() {
		return
	}
	if pr.found.count++; pr.found.count > maxHazardsFound {
		pr.found.anyInput = true
		return
	}
	inputs := s.Roots[:len(pr.fn.inputs)]
	h := summary.Hazard{Cause: cause, Arg: slices.IndexFunc(inputs, func(t term) bool { return t.Var != 0 && t.Var == subject.Var })}
	if h.Arg < 0 || cause == summary.Obscure {
		h.Cause, h.Arg = summary.Obscure, 0
	}
	s = pr.space.Borrow(s)
	defer pr.space.Return(s)
	s.ForgetMemory()
	h.State = pr.space.Extract(s, inputs)
	h.State.Detach(false)
	h.State.Disown()
	pr.keepHazard(h)
}

func (pr *prover) keepHazard(h summary.Hazard) {
	block := &pr.blocks[pr.block.Index]
	block.hazards = append(block.hazards, h)
}

// allHazards returns the hazards of the function as last solved, less those that another covers.
func (pr *prover) allHazards() (all []summary.Hazard) {
	if !pr.collecting() {
		return summary.AnyInput()
	}
	for _, b := range pr.blocks {
		for _, h := range b.hazards {
			if !slices.ContainsFunc(all, func(old summary.Hazard) bool { return pr.covers(old, h) }) {
				all = append(slices.DeleteFunc(all, func(old summary.Hazard) bool { return pr.covers(h, old) }), h)
			}
			if len(all) > maxHazards {
				return summary.AnyInput()
			}
		}
	}
	return all
}

// covers reports whether a call that avoids a also avoids b.
func (pr *prover) covers(a, b summary.Hazard) bool {
	switch {
	case a.Judged && !b.Judged, a.Cause == summary.Callback && (b.Cause != a.Cause || b.Arg != a.Arg):
		return false
	case a.State == nil || b.State == nil:
		return a.State == nil
	}
	merged, grew := pr.space.Merge(a.State, b.State, state.Merging{})
	pr.space.Free(merged)
	return !grew
}
