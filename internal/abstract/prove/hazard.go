package prove

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/machine"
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
func (pr *prover) addBreach(s *state.State, g machine.Goal, cause summary.Cause) {
	if !pr.collecting() || g.Outcome(s)&machine.MayFail == 0 {
		return
	}
	s = pr.Space.Borrow(s)
	defer pr.Space.Return(s)
	if g.Breach(s) && s.Saturate() {
		pr.addHazard(s, cause, g.Subject())
	}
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
	inputs := s.Roots[:len(pr.fn.Inputs)]
	h := summary.Hazard{Cause: cause, Arg: slices.IndexFunc(inputs, func(t term) bool { return t.Var != 0 && t.Var == subject.Var })}
	if h.Arg < 0 || cause == summary.Obscure {
		h.Cause, h.Arg = summary.Obscure, 0
	}
	s = pr.Space.Borrow(s)
	defer pr.Space.Return(s)
	s.ForgetMemory()
	h.State = pr.Space.Extract(s, inputs)
	h.State.Detach(false)
	h.State.Disown()
	pr.keepHazard(h)
}

func (pr *prover) keepHazard(h summary.Hazard) {
	block := &pr.blocks[pr.Block.Index]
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
	merged, grew := pr.Space.Merge(a.State, b.State, state.Merging{})
	pr.Space.Free(merged)
	return !grew
}
