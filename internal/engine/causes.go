package engine

import (
	"slices"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// minRepeats is the number of findings with one cause from which only the first is likely.
const minRepeats = 3

// foldRepeats leaves one likely finding where a function fails on the same operand in many places.
func (r *Result) foldRepeats(entries []entry) {
	type cause struct {
		fn      *ir.Func
		operand string
	}
	groups := map[cause][]*entry{}
	for i := range entries {
		if e := &entries[i]; e.level == verdict.Likely && e.witness != nil && e.in.Op == ir.OpCheck {
			c := cause{e.fn, r.Source.Operation(e.fn, e.fn.Ops[e.in.Operation]).X}
			groups[c] = append(groups[c], e)
		}
	}
	for c, group := range groups {
		if len(group) < minRepeats || c.operand == "" {
			continue
		}
		slices.SortFunc(group, func(a, b *entry) int { return int(a.in.Pos - b.in.Pos) })
		group[0].repeats = len(group) - 1
		for _, e := range group[1:] {
			e.level = verdict.Possible
		}
	}
}

// foldCalls leaves one finding where a run fails both a call and the operation below it:
// the call if it is sure to fail, or if nothing else speaks against the operation.
func foldCalls(entries []entry) {
	for i := range entries {
		call := &entries[i]
		if call.callee == nil || call.level < verdict.Likely {
			continue
		}
		switch j := slices.IndexFunc(entries, func(e entry) bool { return e.witness == call.callee }); {
		case j < 0 || entries[j].level != verdict.Likely:
		case call.level == verdict.Sure:
			entries[j].level = verdict.Possible
		default:
			call.level = verdict.Possible
		}
	}
}
