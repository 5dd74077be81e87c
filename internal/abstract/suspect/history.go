package suspect

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

// A history is what happened on a path since some evidence arose.
type history struct {
	path []Branch
	// conditional says that the operation is under a test that no caller can decide.
	conditional bool
	looping     bool // it is in a loop that need not run
}

// maxHistory bounds the steps of a path that are looked at. An operation behind more is taken for conditional.
const maxHistory = 128

// history looks back to the origin of tag, or to the entry if it has none.
func (se *searcher) history(s *state.State, tag state.Tag) (h history) {
	var choices []*step
	at, placed := s.Trail, se.fn.reason(tag) != nil
	for n := 0; at != 0 && n < maxHistory; at, n = se.trail[at].prev, n+1 {
		if st := &se.trail[at]; placed && st.tag > state.Tested && summary.ID(st.tag) == summary.ID(tag) {
			at = 0
			break
		} else if st.block != nil && !st.decided {
			choices = append(choices, st)
		}
	}
	h.conditional = at != 0
	reaches := se.fn.reaching(se.Block, choices)
	for _, st := range slices.Backward(choices) {
		other := st.block.Succs[1-st.edge].To
		h.path = append(h.path, Branch{st.block, st.edge == 0, reaches[other]})
		switch {
		case reaches[other] || st.skips:
		case se.fn.Order.IsHead(st.block.Index):
			h.looping = true
		case !st.entry && (len(other.Succs) > 0 || st.edge == 0):
			h.conditional = true // it is more than an early return that was not taken
		}
	}
	return h
}

// reaching returns the blocks, back to the first of some choices, from which b can be reached without going round a loop.
func (f *function) reaching(b *ir.Block, choices []*step) map[*ir.Block]bool {
	if len(choices) == 0 {
		return nil
	}
	first := f.Order.Position(b.Index)
	for _, st := range choices {
		first = min(first, f.Order.Position(st.block.Index))
	}
	seen := map[*ir.Block]bool{b: true}
	for stack := []*ir.Block{b}; len(stack) > 0 && len(seen) < 4*maxHistory; {
		b, stack = stack[len(stack)-1], stack[:len(stack)-1]
		for _, p := range b.Preds {
			if at := f.Order.Position(p.Index); !seen[p] && first <= at && at < f.Order.Position(b.Index) {
				seen[p] = true
				stack = append(stack, p)
			}
		}
	}
	return seen
}

// leavesLoop reports whether e ends a loop by its own condition.
func (f *function) leavesLoop(b *ir.Block, e *ir.Edge) bool {
	return b.Ranges && !e.Holds || f.Order.IsHead(b.Index) && !f.Order.InLoop(e.To.Index, b.Index)
}
