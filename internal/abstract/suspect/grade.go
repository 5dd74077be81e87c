package suspect

import (
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

// received grades evidence that a call returns.
func (se *searcher) received(in *ir.Instr, tag state.Tag) state.Tag {
	n := len(in.Dsts)
	if n < 2 || se.fn.Facts[in.Dsts[n-1]].Used && in.Dsts[n-1] != ir.NoReg || summary.KindOf(tag) == summary.Parsed {
		return tag
	}
	if in.Callee != nil && !verdictType(in.Callee.Sig.Results().At(n-1).Type()) {
		return tag
	}
	return summary.NewTag(summary.Discarded, summary.ID(tag), true)
}

// doubt says why a finding's evidence is weak, or returns "". Whether its path can be taken is for a run to show.
func (se *searcher) doubt(o obligation, f *Finding) string {
	switch {
	case summary.IsWeak(f.Tag):
		return weakKinds[f.Kind]
	case se.fn.reason(f.Tag) == nil:
		return "it depends on the path taken"
	case o.need != nil && (o.guessed || o.need.Conditional):
		return "the callee may not reach the operation"
	}
	return ""
}

var weakKinds = [...]string{
	summary.Source:        "the caller may know that this result does not occur",
	summary.Failure:       "the call may not fail here",
	summary.Guard:         "the callee's test may be meant for other callers",
	summary.Contradiction: "the callee's test may be only defensive",
	summary.Documented:    "the arguments may rule this result out",
	summary.Parsed:        "the input may be trusted",
	summary.Unset:         "the field may be set wherever it is needed",
	summary.MapMiss:       "the key may always be present",
	summary.Length:        "it may never be empty",
	summary.Elsewhere:     "it may be set whenever this runs",
	summary.Decoded:       "the input may be trusted",
	summary.Discarded:     "the call may never fail",
}

// returned grades evidence that the function returns. failed says that it also
// returns an error or a false ok, and validates that it returns only such a verdict.
func (se *searcher) returned(in *ir.Instr, tag state.Tag, failed, validates bool) state.Tag {
	kind, strong := summary.KindOf(tag), true
	switch kind {
	case summary.Source, summary.Unset:
		if failed && kind == summary.Source {
			return summary.NewTag(summary.Failure, summary.ID(tag), summary.IsWeak(tag))
		}
		// A bare nil or -1 usually means "not found", to callers that know that it is there.
		strong = len(se.fn.Blocks) == 1
	case summary.Failure:
		strong = failed || len(in.Args) > 1
	case summary.Documented:
		strong = failed
	case summary.Contradiction:
		strong = false
	case summary.Guard:
		// Two calls away, a test was written for other callers.
		why := se.fn.reason(tag)
		strong = (why.Instr == nil || why.Instr.Op != ir.OpCall) && (validates || !why.Entry && why.Block != nil && se.fn.Order.IsHead(why.Block.Index))
	}
	if !strong {
		return summary.Weaken(tag)
	}
	return tag
}
