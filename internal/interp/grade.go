package interp

import (
	"go/token"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/state"
	"github.com/absvet/absvet/internal/summary"
)

// This file separates strong evidence from weak. Each rule names a way in
// which correct code looks wrong; docs/evidence.md has the measurements.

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

// returned grades evidence that the function returns by the instruction in.
// failed says that it also returns an error or a false ok, and validates that it returns only such a verdict.
func (se *searcher) returned(in *ir.Instr, tag state.Tag, failed, validates bool) state.Tag {
	why := se.Reason(tag)
	switch summary.KindOf(tag) {
	case summary.Source:
		if failed {
			return summary.NewTag(summary.Failure, summary.ID(tag), summary.IsWeak(tag))
		}
		// A bare nil or -1 usually means "not found", to callers that know that it is there.
		if why.Instr == in && len(in.Args) == 1 && se.fn.endsLoop(se.block) {
			return summary.NewTag(summary.NotFound, summary.ID(tag), true)
		}
		if len(se.fn.Blocks) > 1 {
			return summary.Weaken(tag)
		}
	case summary.NotFound:
		return summary.NewTag(summary.Source, summary.ID(tag), true)
	case summary.Unset:
		if len(se.fn.Blocks) > 1 {
			return summary.Weaken(tag)
		}
	case summary.Failure:
		if !failed && len(in.Args) < 2 {
			return summary.Weaken(tag)
		}
	case summary.Documented:
		if !failed {
			return summary.Weaken(tag)
		}
	case summary.Contradiction:
		return summary.Weaken(tag)
	case summary.Guard:
		// Two calls away, a test was written for other callers. One that clamps a result is a fallback.
		if why.Instr != nil && why.Instr.Op == ir.OpCall || why.Block != nil && se.fn.strided(why.Block) ||
			!validates && (why.Entry || why.Block != nil && !se.fn.scansOrLimits(why.Block)) {
			return summary.Weaken(tag)
		}
	}
	return tag
}

// endsLoop reports whether b is reached only when a loop runs out.
func (f *function) endsLoop(b *ir.Block) bool {
	return len(b.Preds) > 0 && !slices.ContainsFunc(b.Preds, func(p *ir.Block) bool {
		return !slices.ContainsFunc(p.Succs, func(e ir.Edge) bool { return e.To == b && f.leavesLoop(p, &e) })
	})
}

// scansOrLimits reports whether b ends in a loop's test, or rejects a value by comparing it with a constant.
func (f *function) scansOrLimits(b *ir.Block) bool {
	cond := f.Regs[b.Succs[0].Cond].Def
	ordered := cond != nil && cond.Op == ir.OpBinary && cond.Token != token.EQL && cond.Token != token.NEQ
	return f.order.IsHead(b.Index) || ordered && f.bounds(b, obligation{}) && escapes(b.Succs[0].To, b.Succs[1].To) && len(b.Succs[0].To.Succs) == 0
}

// doubt says why a finding's evidence is weak, or returns "".
func (se *searcher) doubt(s *state.State, o obligation, f *Finding, h history) string {
	why := se.Reason(f.Tag)
	switch {
	case summary.IsWeak(f.Tag):
		return weakKinds[f.Kind]
	case why == nil:
		return "it depends on the path taken"
	case o.cond == ir.NonNil && (f.Kind == summary.Failure || f.Kind == summary.Documented && why.Instr != nil && len(why.Instr.Dsts) > 1):
		return "" // no test but that of the error can know that the call failed
	case o.need != nil && (o.guessed || o.need.Conditional):
		return "the callee may not reach the operation"
	case h.guessed && f.Kind != summary.Guard:
		return "the callee may not return it for these arguments"
	case h.guards > 0 && !se.shrunk(s, o.y):
		return "the conditions on the way may exclude each other"
	case h.exits > 1 && o.cond == ir.NonNil:
		return "an earlier exit may cover this case"
	}
	if o.cond == ir.LessEq {
		if doubt := se.orderDoubt(s, o, f, why); doubt != "" {
			return doubt
		}
	}
	switch f.Kind {
	case summary.Source, summary.Unset:
		return se.sourceDoubt(o, f, why, h)
	case summary.Guard, summary.Contradiction:
		if why.Block != nil && se.fn.strided(why.Block) {
			return "the length may be a multiple of the loop's step"
		}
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
	case why.Phi != ir.NoReg && fallsOut(why.Block):
		return "the cases may be exhaustive"
	case o.cond == ir.NonZero:
		return "" // a sum or a count of nothing
	case h.skipped || why.Phi != ir.NoReg && (strings.HasSuffix(why.Block.Comment, ".loop") || strings.HasSuffix(why.Func.Regs[why.Phi].Block.Comment, "iter.done")):
		return "the loop may always set it"
	case counter && len(h.path) > 1:
		return "the tests on the way may exclude the first iteration"
	case o.cond == ir.LessEq && o.x.Var != 0 && f.X.Lo == f.X.Hi, number && se.fn.isZero(why.Value) && o.cond == ir.LessEq && f.Y.Lo != f.Y.Hi:
		return "a start at zero says nothing of the other operand"
	}
	return ""
}

// fallsOut reports whether b is reached when no case of a switch, or of a chain of else-ifs, applies.
func fallsOut(b *ir.Block) bool {
	return b.Comment == "switch.next" || b.Comment == "typeswitch.next" || b.Comment == "select.next" || b.Comment == "if.else" && len(b.Succs) == 2
}

// orderDoubt grades evidence against x <= y.
func (se *searcher) orderDoubt(s *state.State, o obligation, f *Finding, why *Reason) string {
	kind := o.kind(se.fn)
	_, fixedIndex := f.X.Const()
	_, fixedLength := f.Y.Const()
	measured := o.need == nil && se.fn.Regs[o.in.Args[len(o.in.Args)-1]].Def != nil
	switch {
	case measured && se.lazyCap(se.fn.Regs[o.in.Args[len(o.in.Args)-1]].Def) && (f.Definite || fixedLength):
		return "the capacity may be larger than the length"
	case f.Kind == summary.Parsed && kind != ir.KindMake && (o.need == nil || o.need.Check != "negarg"):
		return weakKinds[summary.Parsed]
	case f.Kind == summary.Guard && why.Block != nil && (fixedIndex || fixedLength) && !se.fn.bounds(why.Block, o):
		return "the test is about another value"
	case f.Kind == summary.Guard && why.Block != nil && o.need == nil && !fixedIndex && !fixedLength && !se.shrunk(s, o.y) &&
		(!se.fn.concerns(why.Block.Succs[0].Cond, o.in) || se.fn.sums(o.in.Args[0]) && !se.fn.sums(why.Block.Succs[0].Cond)):
		return "the test is about another value"
	case f.Definite && !s.Derived(o.y):
		return ""
	case s.Derived(o.x) || s.Derived(o.y) || (fixedIndex || fixedLength) && (s.Summed(o.x) || s.Summed(o.y)):
		return "other arithmetic may rule the value out"
	case fixedIndex && s.Guarded(o.y), fixedLength && s.Guarded(o.x):
		return "another test may be the real guard"
	case f.Kind == summary.Documented:
		if kind == ir.KindSlice && f.Y.Lo == 0 && f.X.Lo > 1 {
			return "the text is known to have a prefix"
		}
	case f.Kind == summary.Parsed:
	case fixedIndex && f.X.Lo > 1 && f.Y.Lo == 1 && measured && !se.fn.measuresText(o.in.Args[len(o.in.Args)-1]):
		return "it may be either empty or long enough"
	case f.Excess > 1 && (fixedLength || !s.Sized(o.y) && !s.Sized(o.x)), f.Excess > 64:
		return "the test is too far from the limit to be its guard"
	}
	return ""
}

// bounds reports whether the test that ends b could be meant to keep a value
// within a constant limit of o: it compares with a constant, or with what o measures.
func (f *function) bounds(b *ir.Block, o obligation) bool {
	cond := f.Regs[b.Succs[0].Cond].Def
	if cond == nil || cond.Op != ir.OpBinary {
		return true
	}
	return slices.ContainsFunc(cond.Args, func(r ir.Reg) bool { return f.Regs[r].Kind == ir.RegConst }) ||
		o.x != (term{}) && f.concerns(b.Succs[0].Cond, o.in) || o.in != nil && f.ordersParts(b.Succs[0].Cond, o.subject())
}

// ordersParts reports whether r is a difference of two variables, both of which cond tests.
func (f *function) ordersParts(cond, r ir.Reg) bool {
	def := f.Regs[r].Def
	switch {
	case def == nil || def.Op != ir.OpBinary && def.Op != ir.OpConvert:
		return false
	case def.Op == ir.OpConvert || f.Regs[def.Args[1]].Kind == ir.RegConst:
		return f.ordersParts(cond, def.Args[0])
	}
	return def.Token == token.SUB && !slices.ContainsFunc(def.Args, func(part ir.Reg) bool {
		tested := false
		f.operands(cond, 3, func(r ir.Reg) { tested = tested || f.sameExpr(r, part) })
		return !tested
	})
}

// sums reports whether r involves a sum or a difference of two variables.
func (f *function) sums(r ir.Reg) bool {
	def := f.Regs[r].Def
	for def != nil && (def.Op == ir.OpBinary || def.Op == ir.OpConvert) {
		i := slices.IndexFunc(def.Args, func(r ir.Reg) bool { return f.Regs[r].Kind == ir.RegConst })
		switch {
		case len(def.Args) == 1:
			i = 1
		case i < 0 && f.Regs[def.Dst()].Shape.Class == ir.Bool:
			return f.sums(def.Args[0]) || f.sums(def.Args[1])
		case i < 0:
			return def.Token == token.ADD || def.Token == token.SUB
		}
		def = f.Regs[def.Args[1-i]].Def
	}
	return false
}

// shrunk reports whether the slice v is what remains after an element was cut out of the middle.
func (se *searcher) shrunk(s *state.State, v term) bool {
	def := se.fn.Regs[s.Info(v).Origin].Def
	return def != nil && def.Op == ir.OpAppend && !slices.ContainsFunc(def.Args, func(r ir.Reg) bool {
		part := se.fn.Regs[r].Def
		return part == nil || part.Op != ir.OpSlice || se.fn.Regs[part.Args[0]].Shape.Class != ir.Slice
	})
}

// measuresText reports whether r is the length or the capacity of a string or of bytes.
func (f *function) measuresText(r ir.Reg) bool {
	def := f.Regs[r].Def
	if def.Op != ir.OpLen && def.Op != ir.OpCap {
		return true
	}
	info := &f.Regs[def.Args[0]]
	return info.Shape.Class == ir.String || holdsBytes(info.Type)
}

// strided reports whether b tests a variable that a loop moves by a fixed step greater than one.
func (f *function) strided(b *ir.Block) bool {
	if len(b.Succs) != 2 {
		return false
	}
	cond := f.Regs[b.Succs[0].Cond].Def
	return cond != nil && cond.Op == ir.OpBinary && slices.ContainsFunc(cond.Args, func(r ir.Reg) bool {
		if def := f.Regs[r].Def; def != nil && def.Op == ir.OpLen {
			r = def.Args[0]
		}
		return f.strides(r, r, 4)
	})
}

// strides reports whether v is phi moved by a fixed step greater than one, or a block parameter that receives that.
func (f *function) strides(phi, v ir.Reg, depth int) bool {
	info := &f.Regs[v]
	if depth == 0 || f.Regs[phi].Kind != ir.RegPhi {
		return false
	}
	if def := info.Def; def != nil {
		moves := def.Op == ir.OpSlice || def.Op == ir.OpBinary && (def.Token == token.ADD || def.Token == token.SUB)
		if !moves || def.Args[0] != phi && f.Regs[def.Args[0]].Kind != ir.RegPhi {
			return false
		}
		step, fixed := f.intConst(def.Args[1])
		if outside := f.Regs[def.Args[1]].Block; !fixed {
			return outside == nil || !f.order.InLoop(outside.Index, f.Regs[phi].Block.Index) || f.scales(def.Args[1])
		}
		return step > 1
	}
	if info.Kind != ir.RegPhi || v == phi && depth < 4 {
		return false
	}
	i, some := slices.Index(info.Block.Params, v), false
	for _, pred := range info.Block.Preds {
		for _, e := range pred.Succs {
			if e.To == info.Block && f.order.InLoop(pred.Index, f.Regs[phi].Block.Index) {
				if some = f.strides(phi, e.Args[i], depth-1); !some {
					return false
				}
			}
		}
	}
	return some
}

// scales reports whether r is a product.
func (f *function) scales(r ir.Reg) bool {
	def := f.Regs[r].Def
	return def != nil && def.Op == ir.OpBinary && (def.Token == token.MUL || def.Token == token.SHL)
}

// habit returns the function whose nil or -1 a weak finding uses unchecked, if nothing else is in doubt.
func (se *searcher) habit(o obligation, f *Finding, h history) *ir.Func {
	why := se.Reason(f.Tag)
	if !summary.IsWeak(f.Tag) || why.Callee == nil || len(why.Instr.Dsts) != 1 {
		return nil
	}
	inner := se.Reason(why.Inner)
	direct := f.Kind == summary.Source && len(why.Callee.Blocks) > 0 && inner != nil && inner.Instr != nil && inner.Instr.Op == ir.OpReturn
	if class := se.fn.regs[why.Instr.Dst()].shape.Class; !direct && f.Kind != summary.NotFound || class == ir.Slice || class == ir.String {
		return nil
	}
	if h.guards+h.exits > 0 || h.guessed || o.guessed || o.need != nil && o.need.Conditional {
		return nil
	}
	return why.Callee
}

// countHabits counts the functions that trust each callee.
func (p *Package) countHabits(f *function) {
	for i, x := range f.findings {
		if x.habit != nil && !f.Test && !slices.ContainsFunc(f.findings[:i], func(y Finding) bool { return y.habit == x.habit }) {
			p.habits[x.habit]++
		}
	}
}
