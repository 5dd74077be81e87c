package interp

import (
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

// A history is what happened on a path since some evidence arose. Each test
// that the path could not decide may hide an invariant that rules the path out.
type history struct {
	path []Branch
	// guards counts the undecided tests, of values other than the operands, that
	// the operation is inside of; foreign counts those that a caller cannot decide either.
	guards, foreign int
	exits           int       // such tests that would have left before the operation
	looping         bool      // the operation is in a loop that need not run
	lastLoop        *ir.Block // the test of the last loop that ran out
	fallout         bool      // no case of a switch applied
	guessed         bool      // the callee returned the value only for arguments that nothing here suggests
}

// history looks back from the instruction in to the origin of tag, or to the entry if it has none.
func (se *searcher) history(s *state.State, tag state.Tag, in *ir.Instr) history {
	var h history
	var reaches []bool
	origin := se.Reason(tag)
	for at := s.Trail; at != 0; at = se.trail[at].prev {
		st := &se.trail[at]
		if origin != nil && st.tag > state.Tested && summary.ID(st.tag) == summary.ID(tag) {
			break
		}
		h.guessed = h.guessed || origin != nil && st.guessed != nil && st.guessed == origin.Instr
		if st.block == nil {
			continue
		}
		if reaches == nil {
			reaches = se.fn.reaching(se.block)
		}
		if !st.decided {
			h.path = append(h.path, Branch{st.block, st.edge == 0, reaches[st.block.Succs[1-st.edge].To.Index]})
		}
		if st.skips && h.lastLoop == nil {
			h.lastLoop = st.block
		}
		other := st.block.Succs[1-st.edge].To
		repeats := se.fn.order.Position(other.Index) <= se.fn.order.Position(st.block.Index) || other.Comment == "for.post" && !reaches[other.Index]
		h.fallout = h.fallout || st.edge == 1 && !st.decided && fallsOut(st.block) && strings.HasSuffix(st.block.Succs[1].To.Comment, ".done")
		related := se.fn.concerns(st.block.Succs[0].Cond, in)
		if related && !st.entry && !st.decided && !reaches[other.Index] && !se.fn.looping[st.block.Index] && se.fn.sums(st.block.Succs[0].Cond) {
			h.foreign++ // a caller's state could not express the test
		}
		switch {
		case reaches[other.Index] && !repeats || st.skips || origin != nil && continues(st.block, origin.Block) || related:
		case st.decided:
			// An earlier test of the same thing made the choice.
			if !escapes(other, st.block.Succs[st.edge].To) && se.fn.computed(st.block.Succs[0].Cond) {
				h.foreign++
			}
		case se.fn.order.IsHead(st.block.Index):
			h.looping = true
			h.exits++
		case repeats && st.edge == 1, escapes(other, st.block.Succs[st.edge].To):
			h.exits++
		default:
			h.guards++
			if !st.entry {
				h.foreign++
			}
		}
	}
	slices.Reverse(h.path)
	return h
}

// continues reports whether b tests a later operand of the && or || whose earlier operand first tests.
func continues(b, first *ir.Block) bool {
	for first != nil && (b.Comment == "cond.true" || b.Comment == "cond.false" || b.Comment == "binop.rhs") {
		if b = b.Preds[0]; b == first {
			return true
		}
	}
	return false
}

// escapes reports whether the branch that leads to other, and not to taken, is an early exit.
func escapes(other, taken *ir.Block) bool {
	if other.Comment == "if.then" && taken.Comment != "if.else" {
		return true
	}
	return (other.Comment == "if.then" || other.Comment == "if.else") && len(other.Succs) == 0
}

// reaching returns the blocks from which b can be reached without going round a loop.
func (f *function) reaching(b *ir.Block) []bool {
	seen := make([]bool, len(f.Blocks))
	seen[b.Index] = true
	for stack := []*ir.Block{b}; len(stack) > 0; {
		b, stack = stack[len(stack)-1], stack[:len(stack)-1]
		for _, p := range b.Preds {
			if !seen[p.Index] && f.order.Position(p.Index) < f.order.Position(b.Index) {
				seen[p.Index] = true
				stack = append(stack, p)
			}
		}
	}
	return seen
}
