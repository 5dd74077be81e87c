package interp

import (
	"go/token"

	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

// suspect fills in a finding from the role of the operand alone, and reports whether there is one.
func (se *searcher) suspect(s *state.State, o obligation, f *Finding) bool {
	switch {
	case o.cond == ir.LessEq && (se.suspectOrder(s, o, f) || se.suspectData(s, o, f)):
		return true
	case o.operand() == ir.NoReg:
		return false
	}
	return o.cond == ir.NonZero && se.suspectDivisor(s, o, f) || se.suspectField(o, f)
}

// suspectDivisor finds a division by a length or by an elapsed time.
func (se *searcher) suspectDivisor(s *state.State, o obligation, f *Finding) bool {
	fn, divisor := se.fn, o.operand()
	if call := fn.elapsed(divisor); call != nil {
		f.Kind, f.Witness, f.Note = summary.Documented, call, "this rounds down to 0 when little time has passed"
		return true
	}
	if s.Bounds(o.x).Lo != 0 || !fn.isLength(divisor) {
		return false
	}
	f.Kind = summary.Length
	settled := fn.ofGlobal(divisor) || fn.ofCaller(divisor) && !fn.ranges()
	if read := fn.fieldOf(divisor); read != nil {
		use := se.fieldUses.of(read.Field)
		f.field, settled = read.Field, settled || !read.Field.Exported() && !use.varies && use.test == nil
	}
	if settled {
		f.Doubt = weakKinds[f.Kind]
	}
	return true
}

// suspectData finds an index or a slice bound that is read from bytes.
func (se *searcher) suspectData(s *state.State, o obligation, f *Finding) bool {
	if o.need != nil || o.y.Var == 0 {
		return false
	}
	source := se.fn.decodedFrom(o.in.Args[0], 6)
	if source == nil {
		return false
	}
	f.Kind, f.Witness = summary.Decoded, source
	// Code that checks the length of a header does not trust the data, and should check what the header says.
	wary := summary.KindOf(s.Range(o.y).LoTag) == summary.Guard && s.Sized(o.y)
	header := (source.Op != ir.OpCall || decodesNumber(source)) && se.fn.reads(source, o.operand())
	if !wary || !header || s.Guarded(o.y) || s.Capped(o.x) || !se.fn.untested(o.in.Args[0]) {
		f.Doubt = weakKinds[f.Kind]
	}
	return true
}

// suspectField finds an operand that is read from a field, or an element of one, which other code leaves unset or tests.
func (se *searcher) suspectField(o obligation, f *Finding) bool {
	fn, operand := se.fn, o.operand()
	read, element := fn.fieldOf(operand), false
	if def := fn.Regs[operand].Def; read == nil && o.cond == ir.NonNil && def != nil && def.Op == ir.OpLoad {
		if addr := fn.Regs[def.Args[0]].Def; addr != nil && addr.Op == ir.OpIndexAddr {
			read, element = fn.fieldOf(addr.Args[0]), true
		}
	}
	if read == nil || o.cond == ir.LessEq && o.x.Var != 0 {
		return false
	}
	use, decoder := se.fieldUses.of(read.Field), se.Decoded[read.Field]
	neverSet := !use.stored && read.Field.Pkg() == se.Program.Pkg
	switch owner := fn.Regs[read.Args[0]].Type; {
	case decoder != nil:
		f.Kind, f.Witness, f.field = summary.Decoded, decoder, read.Field
		// Only a field that nothing here fills in or validates is surely at the input's mercy.
		if o.cond == ir.NonNil && !element && neverSet && use.test == nil && tagged(owner) && calleeDoubt(o, f) == "" {
			return true
		}
	case read.Field.Exported() && (tagged(owner) || element && tagged(fn.Regs[operand].Type)):
		f.Kind, f.Witness = summary.Decoded, read
	case element:
		return false
	case use.test != nil && use.tester != fn.Func:
		f.Kind, f.Witness = summary.Elsewhere, use.test
	case use.omitted != nil && o.cond == ir.NonNil:
		f.Kind, f.Witness = summary.Unset, use.omitted
	case read.Field.Exported() && neverSet:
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
	end := &fn.Regs[o.in.Args[1]]
	if end.Kind != ir.RegPhi || fn.looping[end.Block.Index] || fn.Regs[o.in.Args[0]].Kind == ir.RegPhi || !s.Sized(o.y) || o.x.Var == 0 {
		return false
	}
	if limit := fn.clampOf(o.in.Args[1]); limit != ir.NoReg && se.trail[s.Trail].block != nil {
		f.Kind, f.Witness, f.Note = summary.Guard, fn.Regs[limit].Def, "the end is limited to this length, but the start is not"
		return true
	}
	return false
}
