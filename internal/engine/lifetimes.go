package engine

import (
	"slices"

	"github.com/absvet/absvet/internal/verdict"
)

func (r *Result) judgeLifetimes() {
	verdicts, faults := r.lifetimes.Judge(r.Builder)
	r.states = verdicts
	for _, f := range faults {
		r.faults.Add(f)
	}
}

// Lifetimes returns the verdicts of a check on the states of objects, in no particular order.
// A close may also have a witness, or evidence that its channel is nil, and the graver verdict stands.
func (r *Result) Lifetimes(check string) []verdict.Verdict {
	verdicts := slices.DeleteFunc(slices.Clone(r.states), func(v verdict.Verdict) bool { return v.Check != check })
	for _, v := range r.Verdicts(check, verdict.Possible) {
		i := slices.IndexFunc(verdicts, func(other verdict.Verdict) bool { return other.Pos <= v.Pos && v.Pos < max(other.End, other.Pos+1) })
		if i < 0 {
			verdicts = append(verdicts, v)
		} else if old := &verdicts[i]; v.Level > old.Level {
			v.Pos, v.End = old.Pos, old.End
			*old = v
		} else if v.Witness != nil && v.Witness.Class != verdict.Misuse {
			old.Witness, old.Trace = v.Witness, append(v.Trace[:1:1], old.Trace...)
		}
	}
	return verdicts
}
