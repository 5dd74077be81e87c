package interp

import (
	"go/token"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/state"
	"github.com/absvet/absvet/internal/summary"
)

// suspect fills in a finding from the role of the operand alone, and reports whether there is one.
func (se *searcher) suspect(s *state.State, o obligation, f *Finding) bool {
	if o.cond == ir.LessEq && se.suspectOrder(s, o, f) {
		return true
	}
	operand := o.operand()
	if operand == ir.NoReg {
		return false
	}
	if o.cond == ir.NonZero && s.Bounds(o.x).Lo == 0 && se.fn.isLength(operand) {
		f.Kind = summary.Length
		if read := se.fn.fieldOf(operand); read != nil {
			f.field = read.Field
		}
		if read := se.fn.fieldOf(operand); read != nil && !read.Field.Exported() && !se.fieldUses.of(read.Field).varies && se.fieldUses.of(read.Field).test == nil || se.fn.ofGlobal(operand) ||
			se.fn.ofCaller(operand) && !se.fn.ranges() {
			f.Doubt = weakKinds[f.Kind]
		}
		return true
	}
	if call := se.fn.elapsed(operand); o.cond == ir.NonZero && call != nil {
		f.Kind, f.Witness, f.Note = summary.Documented, call, "this rounds down to 0 when little time has passed"
		return true
	}
	if source := se.fn.decodedFrom(o.in.Args[0], 6); o.cond == ir.LessEq && o.need == nil && source != nil && o.y.Var != 0 {
		f.Kind, f.Witness, f.Doubt = summary.Decoded, source, weakKinds[summary.Decoded]
		// Code that checks the length of a header does not trust the data, and should check what the header says.
		if summary.KindOf(s.Range(o.y).LoTag) == summary.Guard && s.Sized(o.y) && !s.Guarded(o.y) && !s.Capped(o.x) && se.fn.untested(o.in.Args[0]) && se.fn.reads(source, operand) &&
			(source.Op != ir.OpCall || decodesNumber(source)) {
			f.Doubt = ""
		}
		return true
	}
	read, element := se.fn.fieldOf(operand), false
	if def := se.fn.Regs[operand].Def; read == nil && o.cond == ir.NonNil && def != nil && def.Op == ir.OpLoad {
		if addr := se.fn.Regs[def.Args[0]].Def; addr != nil && addr.Op == ir.OpIndexAddr {
			read, element = se.fn.fieldOf(addr.Args[0]), true
		}
	}
	if read == nil || o.cond == ir.LessEq && o.x.Var != 0 {
		return false
	}
	use, decoder := se.fieldUses.of(read.Field), se.Decoded[read.Field]
	switch {
	case decoder != nil:
		f.Kind, f.Witness, f.field = summary.Decoded, decoder, read.Field
		// Only a field that nothing here fills in or validates is surely at the input's mercy.
		if o.cond == ir.NonNil && !element && use.test == nil && !use.stored && read.Field.Pkg() == se.Program.Pkg && tagged(se.fn.Regs[read.Args[0]].Type) &&
			(o.need == nil || !o.guessed && !o.need.Conditional) {
			return true
		}
	case read.Field.Exported() && (tagged(se.fn.Regs[read.Args[0]].Type) || element && tagged(se.fn.Regs[operand].Type)):
		f.Kind, f.Witness = summary.Decoded, read
	case element:
		return false
	case use.test != nil && use.tester != se.fn.Func:
		f.Kind, f.Witness = summary.Elsewhere, use.test
	case use.omitted != nil && o.cond == ir.NonNil:
		f.Kind, f.Witness = summary.Unset, use.omitted
	case read.Field.Exported() && !use.stored && read.Field.Pkg() == se.Program.Pkg:
		f.Kind, f.Witness = summary.Unset, read
	default:
		return false
	}
	f.Doubt = weakKinds[f.Kind]
	return true
}

// suspectOrder finds two numbers that the code takes to be in order, with nothing to make them so.
func (se *searcher) suspectOrder(s *state.State, o obligation, f *Finding) bool {
	fn := se.fn
	if o.need != nil {
		def := fn.Regs[o.subject()].Def
		if o.need.Check != "negarg" || def == nil || def.Token != token.SUB || def.Op != ir.OpBinary || o.x.Var != 0 {
			return false
		}
		width, fixed := fn.intConst(def.Args[0])
		if !fixed || width <= 0 || !fn.isLength(def.Args[1]) || s.Bounds(o.y).Lo > -1<<20 {
			return false
		}
		f.Kind, f.Witness, f.Note = summary.Length, def, "nothing on the way here limits the length"
		return true
	}
	if o.kind(fn) != ir.KindSlice || o.in.Cond != ir.LessEq || s.Diff(o.x, o.y).Hi < 1<<20 {
		return false
	}
	low, high := fn.position(o.in.Args[0]), fn.position(o.in.Args[1])
	if low != nil && high != nil && low != high && fn.sameExpr(low.Args[0], high.Args[0]) && !fn.sameText(low.Args[1], high.Args[1]) {
		f.Kind, f.Witness, f.Note = summary.Documented, high, "this may find a place before the one where the slice starts"
		return true
	}
	if clamp := &fn.Regs[o.in.Args[1]]; s.Sized(o.y) && o.x.Var != 0 && (clamp.Kind == ir.RegPhi && !fn.looping[clamp.Block.Index] && len(clamp.Block.Preds) == 2) &&
		fn.Regs[o.in.Args[0]].Kind != ir.RegPhi && se.trail[s.Trail].block != nil && fn.isLength(fn.clampOf(o.in.Args[1])) {
		f.Kind, f.Witness, f.Note = summary.Guard, fn.Regs[fn.clampOf(o.in.Args[1])].Def, "the end is limited to this length, but the start is not"
		return true
	}
	return false
}
