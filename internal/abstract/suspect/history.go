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

// history looks back to the origin of tag, or to the entry if it has none.
func (se *searcher) history(s *state.State, tag state.Tag) (h history) {
	var reaches []bool
	for at := s.Trail; at != 0; at = se.trail[at].prev {
		st := &se.trail[at]
		if se.pkg.Reason(tag) != nil && st.tag > state.Tested && summary.ID(st.tag) == summary.ID(tag) {
			break
		}
		if st.block == nil || st.decided {
			continue
		}
		if reaches == nil {
			reaches = se.fn.reaching(se.Block)
		}
		other := st.block.Succs[1-st.edge].To
		h.path = append(h.path, Branch{st.block, st.edge == 0, reaches[other.Index]})
		switch {
		case reaches[other.Index] || st.skips:
		case se.fn.Order.IsHead(st.block.Index):
			h.looping = true
		case !st.entry && (len(other.Succs) > 0 || st.edge == 0):
			h.conditional = true // it is more than an early return that was not taken
		}
	}
	slices.Reverse(h.path)
	return h
}

// reaching returns the blocks from which b can be reached without going round a loop.
func (f *function) reaching(b *ir.Block) []bool {
	seen := make([]bool, len(f.Blocks))
	seen[b.Index] = true
	for stack := []*ir.Block{b}; len(stack) > 0; {
		b, stack = stack[len(stack)-1], stack[:len(stack)-1]
		for _, p := range b.Preds {
			if !seen[p.Index] && f.Order.Position(p.Index) < f.Order.Position(b.Index) {
				seen[p.Index] = true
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
