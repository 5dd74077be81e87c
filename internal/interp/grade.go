package interp

import (
	"go/token"
	"slices"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/state"
	"github.com/absvet/absvet/internal/summary"
)

// A history is what happened on a path since some evidence arose.
type history struct {
	path []Branch
	// guards counts the undecided tests that the operation is inside of, and
	// foreignGuards those of them that the caller's values do not decide.
	guards, foreignGuards int
	exits                 int  // undecided tests that would have left before the operation
	skipped               bool // the value stayed as it was throughout a loop
	fallout               bool // the value comes from falling out of a switch or a chain of comparisons
	guessed               bool // the callee returned it only for arguments that nothing here suggests
}

func (se *searcher) history(s *state.State, tag state.Tag) history {
	var h history
	reaches := se.fn.reaching(se.block)
	at, origin := s.Trail, se.Reason(tag)
	for ; at != 0; at = se.trail[at].prev {
		st := &se.trail[at]
		if origin != nil && st.tag > state.Tested && summary.ID(st.tag) == summary.ID(tag) {
			break
		}
		h.guessed = h.guessed || origin != nil && st.guessed != nil && st.guessed == origin.Instr
		if st.block == nil {
			continue
		}
		h.path = append(h.path, Branch{st.block, st.edge == 0})
		h.skipped = h.skipped || st.skips
		switch other := st.block.Succs[1-st.edge].To; {
		case reaches[other.Index] || st.skips:
		case st.edge == 1 && other.Comment == "if.then" || st.edge == 0 && other.Comment == "if.else" && len(other.Succs) == 0 || se.fn.order.IsHead(st.block.Index):
			h.exits++
		default:
			h.guards++
			if !st.entry {
				h.foreignGuards++
			}
		}
	}
	slices.Reverse(h.path)
	if origin != nil && origin.Phi != ir.NoReg {
		h.fallout = se.fn.fallsOut(origin.Block)
	}
	return h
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

// fallsOut reports whether b is reached when no case of a switch, or of a chain of else-ifs, applies.
func (f *function) fallsOut(b *ir.Block) bool {
	return b.Comment == "switch.next" || b.Comment == "typeswitch.next" || b.Comment == "select.next" || b.Comment == "if.else" && len(b.Succs) == 2
}

// suspect returns the kind of evidence that an operand's role alone gives.
func (se *searcher) suspect(s *state.State, o obligation) summary.Kind {
	if o.cond == ir.NonZero && o.need == nil && s.Bounds(o.x).Lo == 0 && se.fn.isLength(o.in.Args[0]) {
		return summary.Length
	}
	return summary.NoEvidence
}

func (f *function) isLength(r ir.Reg) bool {
	def := f.Regs[r].Def
	return def != nil && (def.Op == ir.OpLen || (def.Op == ir.OpConvert || def.Op == ir.OpCopy) && f.isLength(def.Args[0]))
}

// received grades evidence that a call returns.
func (se *searcher) received(in *ir.Instr, tag state.Tag) state.Tag {
	if n := len(in.Dsts); n > 1 && (in.Dsts[n-1] == ir.NoReg || !se.fn.regs[in.Dsts[n-1]].used) && summary.KindOf(tag) != summary.Parsed {
		return summary.NewTag(summary.Discarded, summary.ID(tag), true)
	}
	return tag
}

// returned grades evidence that the function returns. failed says that it also returns an error.
func (se *searcher) returned(s *state.State, tag state.Tag, failed bool) state.Tag {
	kind := summary.KindOf(tag)
	if failed && kind == summary.Source {
		return summary.NewTag(summary.Failure, summary.ID(tag), summary.IsWeak(tag))
	}
	return tag
}

// doubt says why a finding's evidence is weak, or returns "".
func (se *searcher) doubt(s *state.State, o obligation, f *Finding, h history) string {
	switch {
	case summary.IsWeak(f.Tag):
		return "weak"
	case o.need != nil && (o.guessed || o.need.Conditional):
		return "the callee may not reach the operation"
	case h.guessed:
		return "the callee may not return it for these arguments"
	case h.fallout:
		return "the cases may be exhaustive"
	case h.skipped && f.Kind != summary.Guard:
		return "the loop may always set it"
	case !f.Definite && (s.Derived(o.x) || s.Derived(o.y)):
		return "other arithmetic may rule the value out"
	case f.Kind == summary.Unset:
		return "unset"
	case h.guards > 0:
		return "the conditions on the way may exclude each other"
	}
	return ""
}

// lateDoubt says why a test after the check in, of block b, is weak evidence.
func (f *function) lateDoubt(b *ir.Block, in *ir.Instr, test *ir.Block) string {
	if cond := f.Regs[test.Succs[0].Cond].Def; cond.Token == token.ILLEGAL {
		return "x"
	}
	return ""
}
