package interp

import (
	"go/token"
	"go/types"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
)

// fieldFacts holds what every store in the package keeps true of its unexported fields.
type fieldFacts struct {
	of       map[effects.Loc]*fieldFact
	pkg      *types.Package
	disabled bool // some stores went unseen
	// constructed assumes that nobody uses a zero value that the package's own
	// literals do not make. It is for judging evidence, not for proofs.
	constructed bool
}

type fieldFact struct {
	bounds  interval.Interval // of the number, over all stores
	nilable bool              // some store may write nil
	counts  bool              // some store adds a small constant
	escapes bool              // its address is used otherwise
	omitted bool              // the package makes a struct and does not set it at once
}

func newFieldFacts() *fieldFacts { return &fieldFacts{of: map[effects.Loc]*fieldFact{}} }

func (ff *fieldFacts) fact(loc effects.Loc) *fieldFact {
	f := ff.of[loc]
	if f == nil {
		f = &fieldFact{bounds: interval.Bottom()}
		ff.of[loc] = f
	}
	return f
}

// record notes that the store in writes v.
func (ff *fieldFacts) record(m *machine, s *state.State, in *ir.Instr, v term) {
	addr := m.fn.Regs[in.Args[0]].Def
	if m.fn.Test || addr == nil || addr.Op != ir.OpFieldAddr || addr.Field.Exported() {
		return
	}
	shape := m.fn.regs[in.Args[1]].shape
	f := ff.fact(effects.Field(addr.Field, int(addr.FieldNum), ir.Opaque))
	if shape.Class == ir.Int && shape.Bits == 64 && m.fn.countsUp(addr, in.Args[1]) {
		f.counts = true
		return
	}
	f.bounds = f.bounds.Join(s.Bounds(v))
	f.nilable = f.nilable || s.Info(v).Nil != nilness.NonNil
}

// countsUp reports whether r is the field at addr, of any struct, plus a small constant.
func (f *function) countsUp(addr *ir.Instr, r ir.Reg) bool {
	sum := f.Regs[r].Def
	if sum == nil || sum.Op != ir.OpBinary || sum.Token != token.ADD {
		return false
	}
	step, ok := f.intConst(sum.Args[1])
	load := f.Regs[sum.Args[0]].Def
	if !ok || step <= 0 || step > 1<<10 || load == nil || load.Op != ir.OpLoad {
		return false
	}
	from := f.Regs[load.Args[0]].Def
	return from != nil && from.Op == ir.OpFieldAddr && from.Field == addr.Field
}

// close finishes the facts, once every function has recorded its stores.
func (ff *fieldFacts) close(p *Package) {
	ff.pkg = p.Program.Pkg
	exposure := exposure{fieldFacts: ff, prog: p.Program, seen: map[types.Type]bool{}}
	exposure.foreign()
	for _, fn := range p.Program.Funcs {
		if !fn.Test {
			ff.disabled = ff.disabled || fn.Fault != ""
			exposure.scan(fn)
			eachOmission(fn, func(_ *ir.Instr, v *types.Var, i int) { ff.fact(effects.Field(v, i, ir.Opaque)).omitted = true })
		}
	}
	for _, f := range ff.of {
		switch {
		case !f.counts:
		case f.bounds.IsEmpty():
			f.bounds = interval.Interval{Hi: zone.CounterLimit}
		case f.bounds.Hi <= p.maker.MaxLen<<1: // it starts small
			f.bounds.Hi = zone.CounterLimit
		default:
			f.bounds = interval.Top()
		}
	}
}

// eachField calls f with the fields of the struct that the pointer type t points to, if it is one.
func eachField(t types.Type, f func(v *types.Var, index int)) {
	if p, ok := ir.Core(t).(*types.Pointer); ok {
		if st, ok := ir.Core(p.Elem()).(*types.Struct); ok {
			for i := range st.NumFields() {
				f(st.Field(i), i)
			}
		}
	}
}

// eachOmission calls f with each field that fn leaves unset in a struct that it allocates.
func eachOmission(fn *ir.Func, f func(alloc *ir.Instr, field *types.Var, index int)) {
	type slot struct {
		base  ir.Reg
		field int32 // -1 for the whole
	}
	var set map[slot]bool
	for in := range fn.Instructions() {
		if in.Op != ir.OpStore {
			continue
		}
		at := slot{in.Args[0], -1}
		if def := fn.Regs[at.base].Def; def != nil && def.Op == ir.OpFieldAddr {
			at = slot{def.Args[0], def.FieldNum}
		}
		if def := fn.Regs[at.base].Def; def != nil && def.Op == ir.OpAlloc {
			if set == nil {
				set = map[slot]bool{}
			}
			set[at] = true
		}
	}
	for in := range fn.Instructions() {
		if in.Op == ir.OpAlloc && !set[slot{in.Dst(), -1}] {
			eachField(fn.Regs[in.Dst()].Type, func(v *types.Var, i int) {
				if !set[slot{in.Dst(), int32(i)}] {
					f(in, v, i)
				}
			})
		}
	}
}

// assume applies the invariant of a field to v, just read from it.
func (ff *fieldFacts) assume(s *state.State, v term, field *types.Var, index int32, class ir.Class) bool {
	if ff == nil || ff.disabled || field.Exported() || field.Pkg() != ff.pkg || v.Var == 0 {
		return true
	}
	f := ff.of[effects.Field(field, int(index), ir.Opaque)]
	if f == nil || f.escapes || promotesAddress(field) {
		return true
	}
	bounds, zeroed := f.bounds, f.omitted || !ff.constructed || f.bounds.IsEmpty()
	if zeroed {
		bounds = bounds.Join(interval.Of(0))
	}
	if class.Nilable() && !zeroed && !f.nilable && !s.AssumeNil(v, false, zone.Loose) {
		return false
	}
	return class != ir.Int && class != ir.String && class != ir.Slice || s.Within(v, zone.Range{Interval: bounds})
}
