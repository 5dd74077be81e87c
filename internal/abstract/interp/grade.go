package interp

import (
	"cmp"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

// This file separates strong evidence from weak. Each rule names a way in
// which correct code looks wrong; docs/evidence.md lists them for users.

// received grades evidence that a call returns.
func (se *searcher) received(in *ir.Instr, tag state.Tag) state.Tag {
	n := len(in.Dsts)
	if n < 2 || se.fn.regs[in.Dsts[n-1]].used && in.Dsts[n-1] != ir.NoReg || summary.KindOf(tag) == summary.Parsed {
		return tag
	}
	if in.Callee != nil && !verdictType(in.Callee.Sig.Results().At(n-1).Type()) {
		return tag
	}
	return summary.NewTag(summary.Discarded, summary.ID(tag), true)
}

// doubt says why a finding's evidence is weak, or returns "".
func (se *searcher) doubt(s *state.State, o obligation, f *Finding, h history) string {
	why := se.Reason(f.Tag)
	switch {
	case summary.IsWeak(f.Tag):
		return weakKinds[f.Kind]
	case why == nil:
		return "it depends on the path taken"
	case o.cond == ir.NonNil && (f.Kind == summary.Failure || f.Kind == summary.Documented && len(why.Instr.Dsts) > 1):
		return "" // no test but that of the error can know that the call failed
	}
	if doubt := cmp.Or(calleeDoubt(o, f), se.contractDoubt(f, why), se.pathDoubt(s, o, f, h)); doubt != "" {
		return doubt
	}
	if o.cond == ir.LessEq {
		if doubt := se.orderDoubt(s, o, f, why); doubt != "" {
			return doubt
		}
	}
	switch {
	case f.Kind == summary.Source || f.Kind == summary.Unset:
		return se.sourceDoubt(o, f, why, h)
	case why.Block != nil && se.fn.strided(why.Block):
		return "the length may be a multiple of the loop's step"
	}
	return ""
}

// calleeDoubt grades a finding at a call by what the callee does on the way to its operation.
func calleeDoubt(o obligation, f *Finding) string {
	switch {
	case o.need == nil:
	case o.guessed || o.need.Conditional:
		return "the callee may not reach the operation"
	case f.Kind == summary.Contradiction && o.need.Field != "", f.Kind == summary.Unset && o.cond == ir.LessEq:
		return "the callee may know more about the field than this code does"
	}
	return ""
}

// contractDoubt grades a documented result by what the function knows of the call's arguments.
func (se *searcher) contractDoubt(f *Finding, why *Reason) string {
	switch {
	case f.Kind != summary.Documented || why.Func != se.fn.Func:
	case se.fn.seeksKnown(why.Instr):
		return "what it looks for may have been taken from the same text"
	case se.fn.examined(why.Instr):
		return "the function has examined the same text in another way"
	}
	return ""
}

// pathDoubt grades the choices that a path made after the evidence arose.
func (se *searcher) pathDoubt(s *state.State, o obligation, f *Finding, h history) string {
	switch {
	case h.guessed && f.Kind != summary.Guard:
		return "the callee may not return it for these arguments"
	case h.guards > 0 && !se.shrunk(s, o.y):
		return "the conditions on the way may exclude each other"
	case h.exits > 1 && o.cond == ir.NonNil:
		return "an earlier exit may cover this case"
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
	summary.NotFound:      "the caller may know that the search succeeds",
	summary.Discarded:     "the call may never fail",
}

// sourceDoubt grades a constant or a zero value that reaches an operation within one function.
func (se *searcher) sourceDoubt(o obligation, f *Finding, why *Reason, h history) string {
	number := why.Value != ir.NoReg && why.Func.Regs[why.Value].Shape.Class == ir.Int
	counter := number && why.Phi != ir.NoReg && se.fn.order.IsHead(why.Func.Regs[why.Phi].Block.Index)
	switch {
	case why.Phi != ir.NoReg && fallsOut(why.Block) && !se.fn.admitsAnyText(why.Block), why.Phi == ir.NoReg && h.fallout:
		return "the cases may be exhaustive"
	case o.cond == ir.NonZero:
		return "" // a sum or a count of nothing
	case se.fn.searchesInput(h, why):
		return ""
	case h.lastLoop != nil || why.Phi != ir.NoReg && (strings.HasSuffix(why.Block.Comment, ".loop") || strings.HasSuffix(why.Func.Regs[why.Phi].Block.Comment, "iter.done")):
		return "the loop may always set it"
	case counter && len(h.path) > 1, number && !counter && se.fn.isZero(why.Value) && len(h.path) > 0:
		return "the tests on the way may exclude the start"
	case number && o.cond == ir.LessEq && o.need == nil && slices.ContainsFunc(o.in.Args, se.fn.sums):
		return "the other part of the sum may make up for it"
	case o.cond == ir.LessEq && o.x.Var != 0 && f.X.Lo == f.X.Hi, number && se.fn.isZero(why.Value) && o.cond == ir.LessEq && f.Y.Lo != f.Y.Hi:
		return "a start at zero says nothing of the other operand"
	}
	return ""
}

// orderDoubt grades evidence against x <= y.
func (se *searcher) orderDoubt(s *state.State, o obligation, f *Finding, why *Reason) string {
	fixedIndex, fixedLength := f.X.Lo == f.X.Hi, f.Y.Lo == f.Y.Hi
	var limit *ir.Instr // what computes y, for a check of this function
	if o.need == nil {
		limit = se.fn.Regs[o.subject()].Def
	}
	isSize := o.kind(se.fn) == ir.KindMake || o.need != nil && o.need.Check == "negarg"
	switch {
	case limit != nil && se.lazyCap(limit) && (f.Definite || fixedLength) && f.Kind != summary.Documented:
		return "the capacity may be larger than the length"
	case f.Kind == summary.Parsed && !isSize && (o.x != term{} || !s.Capped(o.y)):
		return weakKinds[summary.Parsed] // unless a test limits it from above and forgets the sign
	case f.Kind == summary.Guard:
		if doubt := se.guardDoubt(s, o, f, why); doubt != "" {
			return doubt
		}
	}
	switch {
	case f.Definite && !s.Derived(o.y):
	case s.Derived(o.x) || s.Derived(o.y) || (fixedIndex || fixedLength) && (s.Summed(o.x) || s.Summed(o.y)):
		return "other arithmetic may rule the value out"
	case fixedIndex && s.Guarded(o.y), fixedLength && s.Guarded(o.x):
		return "another test may be the real guard"
	case f.Kind == summary.Guard && o.need == nil && se.fn.scales(se.fn.unshifted(o.in.Args[0])):
		return "the length may be a multiple of the factor"
	case f.Kind == summary.Documented && o.kind(se.fn) == ir.KindSlice && f.Y.Lo == 0 && f.X.Lo > 1:
		return "the text may be known to have a prefix"
	case f.Kind == summary.Documented || f.Kind == summary.Parsed:
	case fixedIndex && f.X.Lo > 1 && f.Y.Lo == 1 && limit != nil && !se.fn.measuresText(o.subject()):
		return "it may be either empty or long enough"
	case f.Excess > 1 && (fixedLength || !s.Sized(o.y) && !s.Sized(o.x)), f.Excess > maxExcess:
		return "the test is too far from the limit to be its guard"
	}
	return ""
}

// maxExcess bounds by how much a test of a length can miss, and still be taken for the guard of an index.
const maxExcess = 64

// guardDoubt says why a test that bounds an operand of x <= y may not be meant as its guard.
func (se *searcher) guardDoubt(s *state.State, o obligation, f *Finding, why *Reason) string {
	const unrelated = "the test is about another value"
	fn, test := se.fn, why.Block // nil for a test in a callee
	fixedIndex := f.X.Lo == f.X.Hi
	variable := !fixedIndex && f.Y.Lo != f.Y.Hi
	switch {
	case fixedIndex && o.need == nil && o.in.Cond != ir.NonNeg && !fn.fixed(o.in.Args[0]):
		return "it fails only on a loop's first rounds, which other tests may exclude"
	case fn.submatches(s.Info(o.y).Origin):
		return "a match has as many groups as its pattern"
	case test == nil:
	case !variable && !fn.bounds(test, o):
		return unrelated
	case fixedIndex && !f.Definite && f.Y.Lo == 0 && o.x != term{} && !fn.bounds(test, obligation{}):
		return unrelated // it only implies that a length is not negative
	case variable && o.need == nil && !se.shrunk(s, o.y) &&
		(!fn.concerns(test.Succs[0].Cond, o.in) || fn.sums(o.in.Args[0]) && !fn.sums(test.Succs[0].Cond)):
		return unrelated
	case variable && fn.excludes(why):
		return "the value may never pass the one that the test excludes"
	}
	return ""
}

// shrunk reports whether the slice v is what remains after an element was cut out of the middle.
func (se *searcher) shrunk(s *state.State, v term) bool {
	def := se.fn.Regs[s.Info(v).Origin].Def
	return def != nil && def.Op == ir.OpAppend && !slices.ContainsFunc(def.Args, func(r ir.Reg) bool {
		part := se.fn.Regs[r].Def
		return part == nil || part.Op != ir.OpSlice || se.fn.Regs[part.Args[0]].Shape.Class != ir.Slice
	})
}
