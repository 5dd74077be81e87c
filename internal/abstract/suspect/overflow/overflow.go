// Package overflow finds integer arithmetic and conversions that wrap by mistake.
package overflow

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/suspect"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// A candidate is an operation that can wrap, with the reason to think that
// wrapping would be a mistake. The reason comes from where its operands come
// from and where its result goes; the invariants then decide if it can happen.
type candidate struct {
	*ir.Instr
	level    verdict.Level
	evidence string
	// explain words the finding. It may lower the level, now that the ranges are known.
	explain func(v *verdict.Verdict, r reach)
}

type checker struct {
	*suspect.Inquiry
	inputs *inputs
}

// A function is an ir.Func under examination.
type function struct {
	*ir.Func
	*checker
	index *ir.Uses
}

// Judge returns the verdicts of the check.
func Judge(q *suspect.Inquiry) (found []verdict.Verdict) {
	c := &checker{q, newInputs(q.Package)}
	for fn := range q.Funcs() {
		found = append(found, (&function{Func: fn, checker: c}).verdicts()...)
	}
	// Of the strong suspicions, only a product that is widened too late has not been wrong on real code.
	for i, v := range found {
		if v.Level == verdict.Likely && v.Fix == nil {
			found[i].Level = q.Options.Suspicion()
		}
	}
	return found
}

func (f *function) verdicts() (found []verdict.Verdict) {
	var candidates []candidate
	for in := range f.Func.Instructions() {
		if in.Pos.IsValid() && f.canWrap(in) {
			if s := f.examine(in); s.level >= f.Least {
				candidates = append(candidates, s)
			}
		}
	}
	if len(candidates) == 0 {
		return nil
	}
	reaches := f.reaches(candidates)
	for _, s := range candidates {
		v := verdict.Verdict{Func: f.Short}
		text, typeName := f.locate(&v, s.Instr), f.typeName(s.Dst())
		r, analysed := reaches[s.Instr]
		if analysed && !r.wraps() {
			v.Message = text + " fits in " + typeName
			found = append(found, v)
			continue
		}
		v.Level, v.Message = verdict.Unproven, text+" is not proved to fit in "+typeName
		if analysed && s.explain != nil {
			finding := v
			finding.Level, finding.Evidence = s.level, s.evidence
			// One expression may have several steps that wrap, and one number may be narrowed twice.
			if s.explain(&finding, r); finding.Level > verdict.Unproven && !slices.ContainsFunc(found, func(old verdict.Verdict) bool {
				return old.Level >= finding.Level && old.Message == finding.Message
			}) {
				v = finding
			}
		}
		found = append(found, v)
	}
	return found
}

// examine applies the first rule that has something to say about in.
func (f *function) examine(in *ir.Instr) candidate {
	rules := []func(*ir.Instr) (candidate, bool){f.narrowedInput}
	if in.Op == ir.OpBinary {
		rules = []func(*ir.Instr) (candidate, bool){f.narrowCounter, f.unsignedDifference, f.lateWidening}
	}
	for _, rule := range rules {
		if s, ok := rule(in); ok {
			s.Instr = in
			return s
		}
	}
	return candidate{Instr: in, level: verdict.Unproven}
}
