package machine

import (
	"go/token"
	"go/types"
	"sync"
	"sync/atomic"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
)

// FieldFacts holds what every store in the package keeps true of its unexported fields.
type FieldFacts struct {
	mu       sync.Mutex // while stores are recorded
	of       map[effects.Loc]*fieldFact
	pkg      *types.Package
	Disabled atomic.Bool // some stores went unseen
}

type fieldFact struct {
	bounds  interval.Interval // of the number, over all stores
	counts  bool              // some store adds a small constant
	escapes bool              // its address is used otherwise
}

func NewFieldFacts() *FieldFacts { return &FieldFacts{of: map[effects.Loc]*fieldFact{}} }

func (ff *FieldFacts) fact(loc effects.Loc) *fieldFact {
	f := ff.of[loc]
	if f == nil {
		f = &fieldFact{bounds: interval.Bottom()}
		ff.of[loc] = f
	}
	return f
}

// record notes that the store in writes v.
func (ff *FieldFacts) record(m *Machine, s *state.State, in *ir.Instr, v term) {
	addr := m.fn.Regs[in.Args[0]].Def
	if m.fn.Test || addr == nil || addr.Op != ir.OpFieldAddr || addr.Field.Exported() {
		return
	}
	shape := m.fn.Facts[in.Args[1]].Shape
	ff.mu.Lock()
	defer ff.mu.Unlock()
	f := ff.fact(effects.Field(addr.Field, int(addr.FieldNum), ir.Opaque))
	if shape.Class == ir.Int && shape.Bits == 64 && m.fn.countsUp(addr, in.Args[1]) {
		f.counts = true
		return
	}
	f.bounds = f.bounds.Join(s.Bounds(v))
}

// countsUp reports whether r is the field at addr, of any struct, plus a small constant.
func (f *Func) countsUp(addr *ir.Instr, r ir.Reg) bool {
	sum := f.Regs[r].Def
	if sum == nil || sum.Op != ir.OpBinary || sum.Token != token.ADD {
		return false
	}
	step, ok := f.IntConst(sum.Args[1])
	load := f.Regs[sum.Args[0]].Def
	if !ok || step <= 0 || step > 1<<10 || load == nil || load.Op != ir.OpLoad {
		return false
	}
	from := f.Regs[load.Args[0]].Def
	return from != nil && from.Op == ir.OpFieldAddr && from.Field == addr.Field
}

// Close finishes the facts, once every function has recorded its stores.
func (ff *FieldFacts) Close(p *Package) {
	ff.pkg = p.Program.Pkg
	exposure := exposure{FieldFacts: ff, prog: p.Program, seen: map[types.Type]bool{}}
	exposure.foreign()
	for _, fn := range p.Program.Funcs {
		if !fn.Test {
			if fn.Fault != "" {
				ff.Disabled.Store(true)
			}
			exposure.scan(fn)
		}
	}
	for _, f := range ff.of {
		switch {
		case !f.counts:
		case f.bounds.IsEmpty():
			f.bounds = interval.Interval{Hi: zone.CounterLimit}
		case f.bounds.Hi <= p.Maker.MaxLen<<1: // it starts small
			f.bounds.Hi = zone.CounterLimit
		default:
			f.bounds = interval.Top()
		}
	}
}

// assume applies the invariant of a field to v, just read from it.
func (ff *FieldFacts) assume(s *state.State, v term, field *types.Var, index int32, class ir.Class) bool {
	if ff == nil || ff.Disabled.Load() || field.Exported() || field.Pkg() != ff.pkg || v.Var == 0 {
		return true
	}
	f := ff.of[effects.Field(field, int(index), ir.Opaque)]
	if f == nil || f.escapes || promotesAddress(field) {
		return true
	}
	bounds := f.bounds.Join(interval.Of(0)) // anybody can make the zero value
	return class != ir.Int && class != ir.String && class != ir.Slice || s.Within(v, zone.Range{Interval: bounds})
}
