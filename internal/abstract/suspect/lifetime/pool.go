package lifetime

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// put runs sync.Pool.Put of the value of register r.
func (x *walker) put(s *state, r ir.Reg, value ref) {
	if def := x.fn.Regs[r].Def; def != nil && def.Op == ir.OpBox {
		r = def.Args[0]
	}
	x.happen(s, x.event(s, put, r, x.base(value)))
	// A pointer to a slice is how a pool holds the slice.
	if p, ok := ir.Core(x.fn.Regs[r].Type).(*types.Pointer); ok {
		if _, ok := ir.Core(p.Elem()).(*types.Slice); ok {
			x.happen(s, x.event(s, put, r, x.base(x.load(s, value, roleOf(p.Elem())))))
		}
	}
}

// owners calls visit for r and for each object whose memory r is part of, from
// the innermost, until it returns true. loose says that the object may only refer to that memory.
func (x *walker) owners(s *state, r ref, visit func(object ref, loose bool) bool) bool {
	for loose := false; !visit(r, loose); {
		t := *x.at(r)
		switch {
		case t.part(), t.Kind == view, t.Kind == wrapper:
		case t.Kind == content && (t.Role == buffer || t.Role == holding):
			if i, replaced := s.cell(t.A); replaced && x.base(s.cells[i].Value) != r || x.origin(s, t.A) != t.A && !replaced && t.N == 0 {
				return false // the object has let go of it
			}
			loose = loose || t.Role == holding && !x.pkg.writes.emptied[x.at(t.A).Name] || t.N != x.version(s, t.A)
		default:
			return false
		}
		r = t.A
	}
	return true
}

// pooled returns the event that gave the memory of r to a pool, or nil, and whether there is reason to doubt it.
func (x *walker) pooled(s *state, r ref) (e *event, doubt bool) {
	if !slices.ContainsFunc(s.events, func(e event) bool { return e.Action == put }) {
		return nil, false
	}
	x.owners(s, r, func(object ref, loose bool) bool {
		e, doubt = s.find(put, object), loose
		return e != nil
	})
	if e == nil || e.Async {
		return nil, false
	}
	// A Put under a reference count leaves the object to those who still hold one.
	counted := slices.ContainsFunc(s.facts, func(f fact) bool { return f.Counted && f.time == e.time })
	return e, doubt || counted || x.guarded(s, e.Object, e.time, x.now)
}

// fromPool reports whether r is memory of an object that this path took from a pool.
func (x *walker) fromPool(s *state, r ref) bool {
	return x.owners(s, r, func(object ref, _ bool) bool { return x.at(object).Role == lent })
}

// mayBePooled reports whether register r has pooled memory, or a buffer that a caller may pool, or a struct with one.
func (x *walker) mayBePooled(s *state, r ir.Reg) bool {
	value, info := x.value(s, r), &x.fn.Regs[r]
	return x.fromPool(s, value) || roleOf(info.Type) == buffer && x.at(x.base(value)).Kind == param ||
		slices.ContainsFunc(s.cells, func(c cell) bool { return !c.Whole && x.inside(c.Addr, value) && x.fromPool(s, c.Value) })
}

func (x *walker) onPooled(s *state, e event) {
	if e.Action == put && !e.Async {
		if earlier := s.find(put, e.Object); earlier != nil && !earlier.Async && earlier.time != x.now {
			_, doubt := x.pooled(s, e.Object)
			x.fail(secondPut, e, *earlier, doubt)
		}
		for _, loan := range s.events {
			if loan.Action == lend && x.owners(s, loan.Object, func(object ref, loose bool) bool { return object == e.Object && !loose }) {
				x.fail(putUnderGoroutine, e, loan, x.receives())
			}
		}
	}
	s.record(e)
}

// lendPooled notes that a goroutine gets the value of register r, or the variable at that address.
func (x *walker) lendPooled(s *state, r ir.Reg, value ref) {
	if i, ok := s.cell(value); ok && x.at(value).Kind == variable {
		value = s.cells[i].Value
	}
	if x.fromPool(s, value) {
		x.happen(s, x.event(s, lend, r, value))
	}
}

// touch judges the operands of an instruction that reads or writes the memory they refer to, or keeps them.
func (x *walker) touch(s *state, in *ir.Instr) {
	if len(s.events) == 0 {
		return
	}
	var used []ir.Reg
	switch in.Op {
	case ir.OpLoad, ir.OpIndex, ir.OpLookup, ir.OpRange, ir.OpAppend, ir.OpCopyInto, ir.OpUpdate, ir.OpSend:
		used = in.Args
	case ir.OpConvert:
		if x.fn.Regs[in.Dst()].Shape.Class == ir.String {
			used = in.Args
		}
	case ir.OpStore:
		// A local variable may hold a dangling value as long as nobody uses it.
		if used = in.Args; x.at(x.root(x.value(s, in.Args[0]))).Kind == variable && !isArgumentList(x.fn, in.Args[0]) {
			used = in.Args[:1]
		}
	}
	for _, r := range used {
		x.usePooled(s, r, x.value(s, r))
	}
}

// isArgumentList reports whether addr is an element of the slice that a variadic call makes.
func isArgumentList(fn *ir.Func, addr ir.Reg) bool {
	def := fn.Regs[addr].Def
	return def != nil && def.Op == ir.OpIndexAddr && fn.Regs[def.Args[0]].Def != nil && fn.Regs[def.Args[0]].Def.Name == "varargs"
}

// usePooled judges a use of value, which register r holds.
func (x *walker) usePooled(s *state, r ir.Reg, value ref) {
	if e, doubt := x.pooled(s, value); e != nil {
		x.fail(useAfterPut, x.here(r), *e, doubt)
	}
}

// checkEscapes finds pooled memory that a function leaves to its caller.
func (x *walker) checkEscapes(s *state, ret *ir.Instr) {
	if !slices.ContainsFunc(s.events, func(e event) bool { return e.Action == put }) {
		return
	}
	for i, r := range s.results {
		if e, doubt := x.holdsPooled(s, r); e != nil {
			x.escaped(s, returnAfterPut, x.here(ret.Args[i]), *e, doubt)
		}
	}
	for _, c := range s.cells {
		if owner, _ := x.pooled(s, c.Addr); owner != nil || c.Whole || !x.outside(c.Addr) && !isSend(c.at) {
			continue
		}
		// If one call did both, the callee has been judged for it.
		if e, doubt := x.holdsPooled(s, c.Value); e != nil && e.at != c.at {
			// An owner may well give up an object, and keep the pointer until it takes the next.
			doubt = doubt || c.Value == e.Object && x.at(c.Addr).Kind != element
			x.escaped(s, keptAfterPut, event{occasion: occasion{at: c.at, op: site{x.fn, c.at, storedBy(c.at)}}}, *e, doubt)
		}
	}
}

// escaped records a failure, and keeps its cause from the callers, where it would be reported again.
func (x *walker) escaped(s *state, f fault, e, cause event, doubt bool) {
	x.fail(f, e, cause, doubt)
	s.events = without(s.events, cause.same)
}

func isSend(in *ir.Instr) bool { return in.Op == ir.OpSend || in.Op == ir.OpSelect }

// storedBy returns the register that in stores or sends, or NoReg.
func storedBy(in *ir.Instr) ir.Reg {
	if in.Op == ir.OpStore || in.Op == ir.OpUpdate || in.Op == ir.OpSend {
		return in.Args[len(in.Args)-1]
	}
	return ir.NoReg
}

// holdsPooled is like pooled for r and for the values stored in the new objects that r reaches.
func (x *walker) holdsPooled(s *state, r ref) (e *event, doubt bool) {
	for work, next := []ref{r}, 0; next < len(work); next++ {
		if e, doubt := x.pooled(s, work[next]); e != nil {
			return e, doubt
		}
		for _, c := range s.cells {
			if k := x.at(work[next]).Kind; k != param && !c.Whole && x.inside(c.Addr, x.base(work[next])) && !slices.Contains(work, c.Value) {
				work = append(work, c.Value)
			}
		}
	}
	return nil, false
}
