package suspect

import (
	"cmp"
	"go/token"
	"slices"

	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
)

// A role suspects an operand of which the path knows nothing, for where it comes from.
// It fills in the finding, and reports whether it applies. The first that applies decides.
type role func(se *searcher, s *state.State, o obligation, f *Finding) bool

var roles = [...]role{
	(*searcher).padding, (*searcher).crossedPositions, (*searcher).clampedEnd, (*searcher).decodedBound,
	(*searcher).elapsedDivisor, (*searcher).emptyDivisor, (*searcher).otherType, (*searcher).testedType, (*searcher).decodedField, (*searcher).doubtedField,
}

func (se *searcher) byRole(s *state.State, o obligation, f *Finding) bool {
	return slices.ContainsFunc(roles[:], func(r role) bool { return r(se, s, o, f) })
}

// padding: a fixed width less a length is negative for a long text.
func (se *searcher) padding(s *state.State, o obligation, f *Finding) bool {
	if o.Cond != ir.LessEq || o.need == nil || o.need.Check != "negarg" || o.X.Var != 0 {
		return false
	}
	def := se.fn.Regs[o.subject()].Def
	if def == nil || def.Op != ir.OpBinary || def.Token != token.SUB {
		return false
	}
	if width, fixed := se.fn.IntConst(def.Args[0]); !fixed || width <= 0 || !se.fn.IsLength(def.Args[1]) || s.Bounds(o.Y).Lo > -1<<20 {
		return false
	}
	f.Kind, f.Witness, f.Note = summary.Length, def, "nothing on the way here limits the length"
	return true
}

// unorderedBounds reports whether o compares two bounds of a slice, of whose order nothing is known.
func (se *searcher) unorderedBounds(s *state.State, o obligation) bool {
	return o.need == nil && o.kind(se.fn) == ir.KindSlice && o.in.Cond == ir.LessEq && s.Diff(o.X, o.Y).Hi >= 1<<20
}

// crossedPositions: two searches of one text may find their parts in either order.
func (se *searcher) crossedPositions(s *state.State, o obligation, f *Finding) bool {
	if !se.unorderedBounds(s, o) {
		return false
	}
	low, high := se.fn.position(o.in.Args[0]), se.fn.position(o.in.Args[1])
	if low == nil || high == nil || low == high || !se.fn.sameExpr(low.Args[0], high.Args[0]) || se.fn.sameText(low.Args[1], high.Args[1]) {
		return false
	}
	f.Kind, f.Witness, f.Note = summary.Documented, high, "this may find a place before the one where the slice starts"
	return true
}

// clampedEnd: code that limits the end of a slice to the length expects a start beyond it too.
func (se *searcher) clampedEnd(s *state.State, o obligation, f *Finding) bool {
	if !se.unorderedBounds(s, o) || !s.Sized(o.Y) || o.X.Var == 0 || se.trail[s.Trail].block == nil {
		return false
	}
	start, end := &se.fn.Regs[o.in.Args[0]], &se.fn.Regs[o.in.Args[1]]
	if end.Kind != ir.RegPhi || se.fn.Looping[end.Block.Index] || start.Kind == ir.RegPhi {
		return false
	}
	limit := se.fn.clampOf(o.in.Args[1])
	if limit == ir.NoReg {
		return false
	}
	f.Kind, f.Witness, f.Note = summary.Guard, se.fn.Regs[limit].Def, "the end is limited to this length, but the start is not"
	return true
}

// decodedBound: an index or a slice bound that is read from bytes may be anything.
func (se *searcher) decodedBound(s *state.State, o obligation, f *Finding) bool {
	if o.Cond != ir.LessEq || o.need != nil || o.Y.Var == 0 {
		return false
	}
	source := se.fn.decodedFrom(o.in.Args[0], 6)
	if source == nil {
		return false
	}
	f.Kind, f.Witness = summary.Decoded, source
	// Code that checks the length of a header does not trust the data, and should check what the header says.
	wary := summary.KindOf(s.Range(o.Y).LoTag) == summary.Guard && s.Sized(o.Y)
	header := (source.Op != ir.OpCall || model.Has(source.Target(), model.ReadsNumber)) && se.fn.reads(source, o.operand())
	if !wary || !header || s.Guarded(o.Y) || s.Capped(o.X) || !se.fn.untested(o.in.Args[0]) {
		f.Doubt = weakKinds[f.Kind]
	}
	return true
}

// elapsedDivisor: a whole number of units of elapsed time starts at 0.
func (se *searcher) elapsedDivisor(_ *state.State, o obligation, f *Finding) bool {
	call := se.fn.elapsed(o.operand())
	if o.Cond != ir.NonZero || call == nil {
		return false
	}
	f.Kind, f.Witness, f.Note = summary.Documented, call, "this rounds down to 0 when little time has passed"
	return true
}

// emptyDivisor: a collection that varies may be empty.
func (se *searcher) emptyDivisor(s *state.State, o obligation, f *Finding) bool {
	fn, divisor := se.fn, o.operand()
	if o.Cond != ir.NonZero || s.Bounds(o.X).Lo != 0 || !fn.IsLength(divisor) {
		return false
	}
	settled := fn.ofGlobal(divisor) || fn.ofCaller(divisor) && !fn.ranges()
	if read := fn.fieldOf(divisor); read != nil {
		use := se.pkg.fieldUses.get(read.Field)
		settled = settled || !read.Field.Exported() && !use.varies && use.test == nil
	}
	if f.Kind = summary.Length; settled {
		f.Doubt = weakKinds[f.Kind]
	}
	return true
}

// fieldRead returns the read of the field that the operand of o is, or is an element of, or nil.
func (se *searcher) fieldRead(o obligation) (read *ir.Instr, element bool) {
	fn, operand := se.fn, o.operand()
	if o.Cond == ir.True || o.Cond == ir.LessEq && o.X.Var != 0 {
		return nil, false
	}
	if def := fn.Regs[operand].Def; o.Cond == ir.NonNil && def != nil && def.Op == ir.OpLoad {
		if addr := fn.Regs[def.Args[0]].Def; addr != nil && addr.Op == ir.OpIndexAddr {
			return fn.fieldOf(addr.Args[0]), true
		}
	}
	return fn.fieldOf(operand), false
}

// decodedField: a decoder leaves alone what the data omits.
func (se *searcher) decodedField(_ *state.State, o obligation, f *Finding) bool {
	read, element := se.fieldRead(o)
	if read == nil {
		return false
	}
	owner, decoder := se.fn.Regs[read.Args[0]].Type, se.pkg.Decoded[read.Field]
	if decoder == nil && !(read.Field.Exported() && (tagged(owner) || element && tagged(se.fn.Regs[o.operand()].Type))) {
		return false
	}
	f.Kind, f.Witness = summary.Decoded, cmp.Or(decoder, read)
	// Only a field that nothing here fills in or validates is surely at the input's mercy.
	if use := se.pkg.fieldUses.get(read.Field); decoder == nil || o.Cond != ir.NonNil || element || use.stored || use.test != nil ||
		read.Field.Pkg() != se.Program.Pkg || !tagged(owner) || o.need != nil && (o.guessed || o.need.Conditional) {
		f.Doubt = weakKinds[f.Kind]
	}
	return true
}

// doubtedField: other code tests the field, or leaves it unset.
func (se *searcher) doubtedField(_ *state.State, o obligation, f *Finding) bool {
	read, element := se.fieldRead(o)
	if read == nil || element {
		return false
	}
	switch use := se.pkg.fieldUses.get(read.Field); {
	case use.test != nil && use.tester != se.fn.Func.Func:
		f.Kind, f.Witness = summary.Elsewhere, use.test
	case use.omitted != nil && o.Cond == ir.NonNil:
		f.Kind, f.Witness = summary.Unset, use.omitted
	case read.Field.Exported() && !use.stored && read.Field.Pkg() == se.Program.Pkg:
		f.Kind, f.Witness = summary.Unset, read
	default:
		return false
	}
	f.Doubt = weakKinds[f.Kind]
	return true
}
